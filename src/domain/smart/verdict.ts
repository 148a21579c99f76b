import { counted, formatNumber } from '../format.ts';
import type { FailedReason, Policy } from '../job/job.ts';
import { COUNTERS } from './counters.ts';
import type { Finding } from './finding.ts';
import type { Attribute, SelfTestEntry, SmartReport } from './report.ts';
import { detailsOf, entriesSince } from './self-test.ts';

export type { Finding };

interface JudgeOptions {
  policy: Policy;
  /** The drive's report when the job began. */
  baseline?: SmartReport | null;
}

const NVME_TEMPERATURE_BIT = 0x02;
const NVME_WARNINGS: [bit: number, meaning: string][] = [
  [0x01, 'its spare capacity is below the threshold'],
  [0x04, 'its reliability is degraded'],
  [0x08, 'it has become read-only'],
  [0x10, 'its volatile memory backup has failed'],
  [0x20, 'its persistent memory has become read-only'],
];
const FARM_TOLERANCE_HOURS = 24;
const SMART_HOURS_WRAP = 65_536;

const warn = (key: string, text: string): Finding => ({ key, severity: 'warn', reason: null, text });
const fail = (key: string, reason: FailedReason, text: string): Finding => ({ key, severity: 'fail', reason, text });

/** Failures first, the most telling first. No findings is a pass only if `hasSmartData`. */
export function judgeSmart(report: SmartReport, options: JudgeOptions): Finding[] {
  const findings = [
    ...overallHealth(report),
    ...report.attributes.filter(isFailing).map(atThreshold),
    ...counters(report, options),
    ...report.attributes.filter((attribute) => attribute.when_failed && !isFailing(attribute)).map(atThreshold),
    ...failedSelfTests(report, options.baseline),
    ...farmHours(report),
    ...protection(report),
  ];
  return findings.toSorted((a, b) => Number(b.severity === 'fail') - Number(a.severity === 'fail'));
}

/** False when there is nothing to judge. RAID volumes and bridges say PASSED too, so that alone is not data. */
export function hasSmartData(report: SmartReport | null): boolean {
  if (!report) return false;
  if (report.health_passed === false || report.critical_warning !== null || report.attributes.length > 0) return true;
  if (COUNTERS.some(({ key }) => report[key] !== null)) return true;
  const measured = report.temperature_c !== null || report.wear_percent !== null;
  return report.kind === 'scsi' && report.health_passed === true && measured;
}

/** For the drive list, where a drive's age isn't known: `failed` means that it fails under either policy. */
export function smartHealth(report: SmartReport | null): 'passed' | 'warning' | 'failed' | 'unknown' {
  if (!report || !hasSmartData(report)) return 'unknown';
  const [worst] = judgeSmart(report, { policy: 'used' });
  if (!worst) return 'passed';
  return worst.severity === 'fail' ? 'failed' : 'warning';
}

function overallHealth({ health_passed, critical_warning: bits, temperature_c }: SmartReport): Finding[] {
  if (bits === NVME_TEMPERATURE_BIT) {
    const reading = temperature_c === null ? '' : `, at ${temperature_c} °C`;
    const text = `The drive is outside its temperature range${reading} (NVMe critical warning 0x02). Check its cooling.`;
    return [warn('nvme_temperature', text)];
  }
  if (bits) {
    const meanings = NVME_WARNINGS.filter(([bit]) => bits & bit).map(([, meaning]) => meaning);
    const warning = `The drive reports NVMe critical warning 0x${bits.toString(16).padStart(2, '0')}`;
    return [
      fail('critical_warning', 'SMART HEALTH', `${warning}${meanings.length ? `: ${meanings.join('; ')}` : ''}.`),
    ];
  }
  return health_passed === false ? [fail('health', 'SMART HEALTH', 'The drive fails its own SMART health check.')] : [];
}

const isFailing = ({ prefail, when_failed }: Attribute) => prefail && when_failed === 'now';

function atThreshold(attribute: Attribute): Finding {
  const { id, name, value, worst, threshold, when_failed } = attribute;
  const key = `attribute_${id}`;
  const now = when_failed === 'now';
  const numbers = `${now ? 'value' : 'worst value'} ${(now ? value : worst) ?? 'unknown'}, threshold ${threshold ?? 'unknown'}`;
  return isFailing(attribute)
    ? fail(key, 'SMART HEALTH', `Pre-fail attribute ${id} (${name}) is failing now: ${numbers}.`)
    : warn(key, `Attribute ${id} (${name}) ${now ? 'is' : 'has been'} at or below its threshold: ${numbers}.`);
}

function counters(report: SmartReport, { policy, baseline }: JudgeOptions): Finding[] {
  return COUNTERS.flatMap(({ key, label, noun, attribute, fails, cause }) => {
    const count = report[key];
    if (!count) return [];
    const before = baseline?.[key] ?? count;
    const grew = count > before;
    const source = attribute ? ` (attribute ${attribute})` : '';
    const fact = grew
      ? `${label}${source} rose from ${formatNumber(before)} to ${formatNumber(count)} during the test.`
      : `The drive has ${counted(count, noun)}${source}.`;
    const advice = grew ? ` That points to ${cause}, not to the drive.` : ' They do no harm unless the count rises.';
    const text = cause ? fact + advice : fact;
    const failing = fails && (grew || fails.when === 'always' || (fails.when === 'if_new' && policy === 'new'));
    return failing ? fail(key, fails.reason, text) : warn(key, text);
  });
}

function failedSelfTests(report: SmartReport, baseline: JudgeOptions['baseline']): Finding[] {
  const log = report.self_test_log ?? [];
  const earlier = baseline?.self_test_log ?? log;
  const found = failuresIn(earlier, 'earlier_self_test', 'from before this test');
  if (!baseline && found.length === 0 && report.self_test_status === 'failed') {
    return [warn('earlier_self_test', "The drive's execution status says that its latest self-test failed.")];
  }
  // The job's own test is judged by its stage, but one that a schedule on the host started must not go unsaid.
  return [...failuresIn(entriesSince(earlier, log), 'later_self_test', 'since this job began'), ...found];
}

function failuresIn(entries: SelfTestEntry[], key: string, when: string): Finding[] {
  const failures = entries.filter(({ result }) => result === 'failed');
  const [newest] = failures;
  if (!newest) return [];
  const count = counted(failures.length, 'failed self-test');
  return [warn(key, `The drive's log has ${count} ${when}. The latest: ${detailsOf(newest)}.`)];
}

function farmHours({ farm_hours: farm, power_on_hours: smart }: SmartReport): Finding[] {
  if (farm === null || smart === null || farm - smart <= FARM_TOLERANCE_HOURS) return [];
  const wrapped = Math.abs(farm - smart - SMART_HOURS_WRAP) <= FARM_TOLERANCE_HOURS;
  const hours = `Seagate's FARM log shows ${formatNumber(farm)} power-on hours, but SMART shows ${formatNumber(smart)}`;
  return [warn('farm_hours', `${hours}: this is a used drive whose counter ${wrapped ? 'has wrapped' : 'was reset'}.`)];
}

function protection({ protection_type }: SmartReport): Finding[] {
  const text =
    'The drive is formatted with type 2 protection. It needs reformatting without it (sg_format) before use in a pool.';
  return protection_type === 2 ? [warn('protection', text)] : [];
}
