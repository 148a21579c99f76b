import { counted, formatNumber } from '../format.ts';
import type { Policy } from '../job/job.ts';
import { type Acceptance, ERROR_LOGS, isAccepted } from './acceptance.ts';
import { cautionsAbout } from './cautions.ts';
import { COUNTERS, FAILED_READS, WATCH } from './counters.ts';
import type { Finding } from './finding.ts';
import { fail, warn } from './finding-text.ts';
import { judgeHealth } from './health.ts';
import { isInErrorMode } from './quirks.ts';
import type { ErrorLog, SelfTestEntry, SmartReport } from './report.ts';
import { detailsOf, entriesSince } from './self-test.ts';

interface JudgeOptions {
  policy: Policy;
  /** The drive's report when the job began. */
  baseline?: SmartReport | null;
}

const RETEST = 'Trust the drive only if it passes a long self-test and a surface scan.';

/** Failures first, the most telling first. No findings is a pass only if `hasSmartData`. */
export function judgeSmart(report: SmartReport, options: JudgeOptions): Finding[] {
  const health = judgeHealth(report);
  const findings = [
    ...health.filter(({ severity }) => severity === 'fail'),
    ...counters(report, options),
    ...errorLogs(report, options.baseline),
    ...health.filter(({ severity }) => severity === 'warn'),
    ...failedSelfTests(report, options.baseline),
    ...cautionsAbout(report),
  ];
  return findings.toSorted((a, b) => Number(b.severity === 'fail') - Number(a.severity === 'fail'));
}

/** What growth is measured from. A count that the baseline lacks, as after a bridge's hiccup, is the previous reading's. */
export function growthBaseline(baseline: SmartReport, previous: SmartReport | undefined): SmartReport {
  const counts = [...COUNTERS.map(({ key }) => key), ...ERROR_LOGS];
  return { ...baseline, ...Object.fromEntries(counts.map((key) => [key, baseline[key] ?? previous?.[key] ?? null])) };
}

/** False when there is nothing to judge. RAID volumes and bridges say PASSED too, so that alone is not data. */
export function hasSmartData(report: SmartReport | null): boolean {
  if (!report) return false;
  if (report.health_passed === false || report.critical_warning !== null || report.attributes.length > 0) return true;
  if (COUNTERS.some(({ key }) => report[key] !== null) || isInErrorMode(report)) return true;
  const measured = report.temperature_c !== null || report.wear_percent !== null;
  return report.kind === 'scsi' && report.health_passed === true && measured;
}

/** For a drive outside a job, whose age isn't known: a failure is one under either policy. No job goes by this. */
export function standingFindings(report: SmartReport, acceptance: Acceptance | null) {
  const all = judgeSmart(report, { policy: 'used' });
  const accepted = all.filter((finding) => isAccepted(finding, report, acceptance));
  return { findings: all.filter((finding) => !accepted.includes(finding)), accepted };
}

/** For the drive list. */
export function smartHealth(
  report: SmartReport | null,
  acceptance: Acceptance | null = null,
): 'passed' | 'warning' | 'failed' | 'unknown' {
  if (!report || !hasSmartData(report)) return 'unknown';
  const [worst] = standingFindings(report, acceptance).findings;
  if (!worst) return 'passed';
  return worst.severity === 'fail' ? 'failed' : 'warning';
}

function counters(report: SmartReport, { policy, baseline }: JudgeOptions): Finding[] {
  return COUNTERS.flatMap(({ key, label, noun, attribute, fails, cause, repeats, meaning, advice = '' }) => {
    const count = report[key];
    if (!count) return [];
    const before = baseline?.[key] ?? count;
    const grew = count > before;
    if (repeats && !grew && Number(report[repeats]) >= count) return [];
    const source = attribute ? ` (attribute ${attribute})` : '';
    const fact = grew
      ? `${label}${source} rose from ${formatNumber(before)} to ${formatNumber(count)} during the test.`
      : `The drive has ${counted(count, noun)}${source}.`;
    if (grew && cause) return warn(key, fact, `That points to ${cause}, not to the drive. Try another cable or bay.`);
    const failing = fails && (grew || fails.when === 'always' || (fails.when === 'if_new' && policy === 'new'));
    return failing ? fail(key, fails.reason, fact, meaning) : warn(key, fact, meaning, advice);
  });
}

/** A log keeps only its last few errors, so what is new goes by their numbers, and each log by its own. */
function errorLogs(report: SmartReport, baseline: JudgeOptions['baseline']): Finding[] {
  const logs = ERROR_LOGS.map((name) => {
    const all = report[name]?.uncorrectable ?? [];
    return { all, added: all.filter(({ number }) => number > (baseline?.[name]?.count ?? number)) };
  });
  const added = logs.find((log) => log.added.length > 0)?.added;
  if (added)
    return [
      fail('error_log', 'UNCORRECTABLE SECTORS', `The drive's error log gained ${readsIn(added, ' during the test')}.`),
    ];
  const old = logs.find((log) => log.all.length > 0)?.all;
  return old ? [warn('error_log', `The drive's error log has ${readsIn(old)}.`, FAILED_READS, WATCH)] : [];
}

function readsIn(errors: ErrorLog['uncorrectable'], when = ''): string {
  const { lba = null, hours = null } = errors[0] ?? {};
  const latest = [lba !== null && `LBA ${lba}`, hours !== null && `${formatNumber(hours)} power-on hours`];
  const where = latest.filter(Boolean).join(' and ');
  return `${counted(errors.length, 'uncorrectable read')}${when}${where && `, the latest at ${where}`}`;
}

function failedSelfTests(report: SmartReport, baseline: JudgeOptions['baseline']): Finding[] {
  const log = report.self_test_log ?? [];
  const earlier = baseline?.self_test_log ?? log;
  const found = failuresIn(earlier, 'earlier_self_test', baseline ? ' from before this test' : '');
  if (!baseline && found.length === 0 && report.self_test_status === 'failed') {
    return [warn('earlier_self_test', "The drive's execution status says that its latest self-test failed.", RETEST)];
  }
  // The job's own test is judged by its stage, but one that a schedule on the host started must not go unsaid.
  return [...failuresIn(entriesSince(earlier, log), 'later_self_test', ' since this job began'), ...found];
}

function failuresIn(entries: SelfTestEntry[], key: string, when: string): Finding[] {
  const failures = entries.filter(({ result }) => result === 'failed');
  const [newest] = failures;
  if (!newest) return [];
  const count = counted(failures.length, 'failed self-test');
  return [warn(key, `The drive's log has ${count}${when}. The latest: ${detailsOf(newest)}.`, RETEST)];
}
