import type { Finding } from './finding.ts';
import { fail, warn } from './finding-text.ts';
import { isInErrorMode } from './quirks.ts';
import type { Attribute, SmartReport } from './report.ts';

// What a drive says of its own health, and whether that is about the drive or about where it stands.

const COOL_IT = 'That is no damage yet. Check its cooling.';

const NVME_SPARE_BIT = 0x01;
const NVME_TEMPERATURE_BIT = 0x02;
const NVME_WARNINGS: [bit: number, meaning: string][] = [
  [NVME_SPARE_BIT, 'its spare capacity is below the threshold'],
  [0x04, 'its reliability is degraded'],
  [0x08, 'it has become read-only'],
  [0x10, 'its volatile memory backup has failed'],
  [0x20, 'its persistent memory has become read-only'],
];

/** SCSI's warnings (ASC 0x0B) that are about the surroundings. The codes are from smartmontools' scsicmds.cpp. */
const SCSI_SURROUNDINGS = [
  {
    key: 'too_hot',
    status: /asc=b, ascq=[1ac]\]|(specified|high \w+) temperature/i,
    advice: `It is too hot. ${COOL_IT}`,
  },
  { key: 'too_cold', status: /asc=b, ascq=[bd]\]/i, advice: 'It is too cold. Let it warm up before you use it.' },
  { key: 'humidity', status: /asc=b, ascq=(e|f|10|11)\]/i, advice: 'The air is too damp or too dry. Check the room.' },
  {
    key: 'enclosure',
    status: /asc=b, ascq=[28]\]/i,
    advice: 'That is about its enclosure or its power, not the drive. Check both.',
  },
];

const surroundingsOf = ({ health_status }: SmartReport) =>
  SCSI_SURROUNDINGS.find(({ status }) => status.test(health_status ?? ''));

/** On an SSD, smartctl's guess of "Temperature" for 231 is wrong: there it is the life that is left. */
const isTemperature = ({ id, name }: Attribute, { solid_state }: SmartReport) =>
  id === 231
    ? solid_state === false && /Temp/.test(name)
    : (id === 190 || id === 194) && !/Error|Proprietary/.test(name);

const isFailing = ({ prefail, when_failed }: Attribute) => prefail && when_failed === 'now';

/** Whether the drive's own alarm for heat is on. An NVMe drive's goes off early, and its own limits serve instead. */
export const saysTooHot = (report: SmartReport): boolean =>
  surroundingsOf(report)?.key === 'too_hot' ||
  report.attributes.some((row) => isFailing(row) && isTemperature(row, report));

export function judgeHealth(report: SmartReport): Finding[] {
  return [
    ...errorMode(report),
    ...(report.critical_warning ? criticalWarning(report.critical_warning, report) : overallHealth(report)),
    ...lowSpare(report),
    ...report.attributes.filter(({ when_failed }) => when_failed).map((row) => atThreshold(row, report)),
  ];
}

function errorMode(report: SmartReport): Finding[] {
  const fact = "The drive's firmware has fallen into its error mode, so none of its other readings can be believed.";
  return isInErrorMode(report) ? [fail('error_mode', 'SMART HEALTH', fact)] : [];
}

function overallHealth(report: SmartReport): Finding[] {
  if (report.health_passed !== false) return [];
  const surroundings = surroundingsOf(report);
  if (surroundings) return [warn(surroundings.key, `The drive says "${report.health_status}".`, surroundings.advice)];
  // Any pre-fail attribute fails the overall health, so heat alone does too.
  const failing = report.attributes.filter(isFailing);
  if (failing.length > 0 && failing.every((row) => isTemperature(row, report))) return [];
  const words = report.health_status ? `: ${report.health_status}` : '';
  return [fail('health', 'SMART HEALTH', `The drive fails its own SMART health check${words}.`)];
}

function criticalWarning(bits: number, { temperature_c }: SmartReport): Finding[] {
  if (bits === NVME_TEMPERATURE_BIT) {
    const reading = temperature_c === null ? '' : `, at ${temperature_c} °C`;
    const fact = `The drive is outside its temperature range${reading} (NVMe critical warning 0x02).`;
    return [warn('nvme_temperature', fact, COOL_IT)];
  }
  const meanings = NVME_WARNINGS.filter(([bit]) => bits & bit).map(([, meaning]) => meaning);
  const warning = `The drive reports NVMe critical warning 0x${bits.toString(16).padStart(2, '0')}`;
  return [fail('critical_warning', 'SMART HEALTH', `${warning}${meanings.length ? `: ${meanings.join('; ')}` : ''}.`)];
}

function lowSpare({ spare_percent: spare, spare_threshold_percent: limit, critical_warning }: SmartReport): Finding[] {
  if (spare === null || limit === null || spare >= limit || (critical_warning ?? 0) & NVME_SPARE_BIT) return [];
  const fact = `The drive has ${spare}% of its spare capacity left, below its own threshold of ${limit}%.`;
  return [fail('spare', 'SMART HEALTH', fact, 'It is running out of room to replace worn cells.')];
}

function atThreshold(attribute: Attribute, report: SmartReport): Finding {
  const { id, name, value, worst, threshold, when_failed } = attribute;
  const key = `attribute_${id}`;
  const now = when_failed === 'now';
  const numbers = `${now ? 'value' : 'worst value'} ${(now ? value : worst) ?? 'unknown'}, threshold ${threshold ?? 'unknown'}`;
  const fact = `Attribute ${id} (${name}) ${now ? 'is' : 'has been'} at or below its threshold: ${numbers}.`;
  if (isTemperature(attribute, report))
    return warn(key, fact, now ? `The drive is too hot. ${COOL_IT}` : 'The drive has been too hot. Keep it cool.');
  if (isFailing(attribute))
    return fail(key, 'SMART HEALTH', `Pre-fail attribute ${id} (${name}) is failing now: ${numbers}.`);
  return warn(
    key,
    fact,
    "That is past its maker's limit, but foretells no failure. Test the drive before you trust it.",
  );
}
