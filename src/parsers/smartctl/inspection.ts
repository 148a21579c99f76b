import type { Policy } from '../../domain/job/job.ts';
import { blankReport, type SmartReport } from '../../domain/smart/report.ts';
import { type Finding, hasSmartData, judgeSmart } from '../../domain/smart/verdict.ts';
import { whereCut } from './cut-short.ts';
import { tidy } from './fields.ts';
import { farmHoursInJson } from './json.ts';
import { findJson } from './json-documents.ts';
import { BROKEN_JSON, readJson, readText } from './reading.ts';
import { decodeSaved, unwrapPasted } from './saved.ts';
import { farmHoursInText } from './text.ts';

export interface Inspection extends SmartReport {
  verdict: 'pass' | 'warn' | 'fail' | 'unknown';
  /** Why the verdict is `unknown`, with the cure. */
  problem: string | null;
  findings: Finding[];
}

/** A report has each of these once at most. */
const ONCE_IN_A_REPORT = [
  /^(Device Model|Model Number|Product):|^Device: .* Version:/gm,
  /^SMART (overall-health self-assessment|Health Status)/gm,
  /^(ID# +ATTRIBUTE_NAME|SMART\/Health Information|Error counter log:)/gm,
];
const SEVERAL = 'The input holds more than one report. Save each in a file of its own.';
const NO_HEALTH: Finding = {
  key: 'no_health',
  severity: 'warn',
  reason: null,
  text: "The output has no overall health status, so only the drive's counters were judged.",
};

export const noVerdict = (problem: string): Inspection => ({
  verdict: 'unknown',
  problem,
  findings: [],
  ...blankReport(),
});

/** The verdict on smartctl output as a person saved or pasted it. Never throws. */
export function inspectSaved(bytes: Uint8Array, policy: Policy): Inspection {
  const { documents, broken, rest } = findJson(unwrapPasted(decodeSaved(bytes)));
  if (broken) return noVerdict(BROKEN_JSON);
  const text = tidy(rest);
  const fromText = readText(text);
  const readings = [...documents.map(readJson), fromText];
  const reports = readings.flatMap(({ report }) => report ?? []);
  if (holdsSeveral(reports, text)) return noVerdict(SEVERAL);

  const reading = readings.find(({ report }) => hasSmartData(report)) ?? readings[0] ?? fromText;
  if (!reading.report) return noVerdict(reading.problem ?? SEVERAL);
  // `-l farm` is often a second command, pasted below the first.
  const farmHours = [...documents.map(farmHoursInJson), farmHoursInText(text)].find((hours) => hours !== null);
  const report = { ...reading.report, farm_hours: reading.report.farm_hours ?? farmHours ?? null };
  if (reading.problem) return { ...noVerdict(reading.problem), ...report };

  const findings = [...judgeSmart(report, { policy }), ...(report.health_passed === null ? [NO_HEALTH] : [])];
  const verdict = findings[0]?.severity ?? 'pass';
  const cut = reading === fromText && report.kind ? whereCut(text, report.kind) : null;
  // Whole sections prove a failure even if later ones were left out. Nothing that is cut proves a pass.
  if (cut === null || (verdict === 'fail' && text.endsWith('\n\n'))) {
    return { verdict, problem: null, findings, ...report };
  }
  const problem = `The output is cut short: ${cut}. Use the whole output of smartctl -a.`;
  return { verdict: 'unknown', problem, findings, ...report };
}

function holdsSeveral(reports: SmartReport[], text: string): boolean {
  if (reports.filter(hasSmartData).length > 1) return true;
  if (ONCE_IN_A_REPORT.some((line) => (text.match(line)?.length ?? 0) > 1)) return true;
  const inText = [...text.matchAll(/^Serial [Nn]umber: +(.*)$/gm)].map(([, serial]) => serial);
  // People blank out serials, and a SAS drive's FARM log has only the start of its serial.
  const [first = '', ...others] = [...reports.map(({ serial }) => serial), ...inText]
    .map((serial) => serial ?? '')
    .filter((serial) => /\d/.test(serial) && /^[\w-]{6,}$/.test(serial) && !/xxx/i.test(serial));
  return others.some((serial) => !serial.startsWith(first) && !first.startsWith(serial));
}
