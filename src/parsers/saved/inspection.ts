import type { Policy } from '../../domain/job/job.ts';
import { cautionsAbout } from '../../domain/smart/cautions.ts';
import { warn } from '../../domain/smart/finding-text.ts';
import type { Inspection } from '../../domain/smart/inspection.ts';
import { blankReport, type SmartReport } from '../../domain/smart/report.ts';
import { hasSmartData, judgeSmart } from '../../domain/smart/verdict.ts';
import { count, tidy } from '../smartctl/fields.ts';
import { farmHoursInJson } from '../smartctl/json.ts';
import { findJson } from '../smartctl/json-documents.ts';
import type { SmartctlDocument } from '../smartctl/json-schema.ts';
import { merged } from '../smartctl/merge.ts';
import { BROKEN_JSON, readJson, readText } from '../smartctl/reading.ts';
import { farmHoursInText } from '../smartctl/text.ts';
import { crystalDiskInfo } from './crystal-disk-info.ts';
import { whereCut } from './cut-short.ts';
import { nvmeCliJson, nvmeCliText } from './nvme-cli.ts';
import type { OtherFormat } from './other-format.ts';
import { hasLostLineBreaks, unwrapPasted } from './paste.ts';
import { joinWrappedRows } from './wrapped-rows.ts';

/** What one tool's output in the input says. */
interface Saved {
  report: SmartReport | null;
  /** Why nothing can be judged, with the cure. */
  problem: string | null;
  /** How it is cut short, with the cure. */
  cut?: string | null;
}

/** A report has each of these once at most. */
const ONCE_IN_A_REPORT = [
  /^(Device Model|Model Number|Product):|^Device: .* Version:/gm,
  /^SMART (overall-health self-assessment|Health Status)/gm,
  /^(ID# +ATTRIBUTE_NAME|SMART\/Health Information|Error counter log:)/gm,
  /^Model +:/gm,
];
const OTHER_FORMATS = [crystalDiskInfo, nvmeCliText, nvmeCliJson];
const SEVERAL =
  'The input holds more than one report. Keep only the part about one drive, or save each in a file of its own.';
const RUN_TOGETHER =
  "The paste has lost its line breaks, so its rows can't be told apart. Ask for the report as a file, or copy it from where it was first shown.";
const NO_HEALTH = warn(
  'no_health',
  "The output has no overall health status, so only the drive's counters were judged.",
  'Ask for the whole output of smartctl -x.',
);

export const noVerdict = (problem: string, policy: Policy): Inspection => ({
  policy,
  verdict: 'unknown',
  problem,
  findings: [],
  ...blankReport(),
});

/** The verdict on a drive's report, as a person saved or pasted it. Never throws. */
export function inspectText(input: string, policy: Policy): Inspection {
  const { documents, broken, rest } = findJson(unwrapPasted(input));
  if (broken) return noVerdict(BROKEN_JSON, policy);
  if (hasLostLineBreaks(rest)) return noVerdict(RUN_TOGETHER, policy);
  const text = joinWrappedRows(tidy(rest));
  const { report, problem, cut } = readAnyFormat(documents, text, rest);
  if (!report) return noVerdict(problem ?? cut ?? SEVERAL, policy);
  if (problem) return { ...noVerdict(problem, policy), findings: cautionsAbout(report), ...report };

  const findings = [...judgeSmart(report, { policy }), ...(report.health_passed === null ? [NO_HEALTH] : [])];
  const verdict = findings[0]?.severity ?? 'pass';
  // Whole sections prove a failure even if later ones were left out. Nothing that is cut proves a pass.
  if (!cut || (verdict === 'fail' && text.endsWith('\n\n')))
    return { policy, verdict, problem: null, findings, ...report };
  return { policy, verdict: 'unknown', problem: cut, findings: hasSmartData(report) ? findings : [], ...report };
}

const cutShort = (how: string | null, command: string) =>
  how && `The output is cut short: ${how}. Use the whole output of ${command}.`;

function readAnyFormat(documents: SmartctlDocument[], text: string, untidy: string): Saved {
  const formats = OTHER_FORMATS.filter(({ mark }) => mark.test(text));
  const others = formats.map((format) => readOther(format, text, untidy));
  const smartctl = readSmartctl(documents, text);
  const readings =
    hasSmartData(smartctl.report) || smartctl.problem === SEVERAL || others.length === 0
      ? [smartctl, ...others]
      : others;
  const [first = smartctl] = readings;
  const repeated = [...ONCE_IN_A_REPORT, ...formats.map(({ onceADrive }) => onceADrive)].some(
    (line) => count(text, line) > 1,
  );
  const several = repeated || readings.some(({ report }) => hasSmartData(report) && !agree(report, first.report));
  return several ? { report: null, problem: SEVERAL } : first;
}

/** Two tools' output for one drive is often pasted together. */
function agree(a: SmartReport | null, b: SmartReport | null): boolean {
  const keys = ['kind', 'reallocated', 'pending', 'offline_uncorrectable', 'critical_warning', 'media_errors'] as const;
  return keys.every((key) => a?.[key] === b?.[key]);
}

function readOther(format: OtherFormat, text: string, untidy: string): Saved {
  const { report, cut } = format.read(text, untidy);
  return { report: merged([report]), problem: null, cut: cutShort(cut, format.command) };
}

function readSmartctl(documents: SmartctlDocument[], text: string): Saved {
  const fromText = readText(text);
  const readings = [...documents.map(readJson), fromText];
  const reports = readings.flatMap(({ report }) => report ?? []);
  if (areOfSeveralDrives(reports, text)) return { report: null, problem: SEVERAL };

  const reading = readings.find(({ report }) => hasSmartData(report)) ?? readings[0] ?? fromText;
  const { report, problem } = reading;
  if (!report) return reading;
  // `-l farm` is often a second command, pasted below the first.
  const farmHours = [...documents.map(farmHoursInJson), farmHoursInText(text)].find((hours) => hours !== null);
  return {
    report: { ...report, farm_hours: report.farm_hours ?? farmHours ?? null },
    problem,
    cut: reading === fromText && report.kind ? cutShort(whereCut(text, report.kind), 'smartctl -a') : null,
  };
}

function areOfSeveralDrives(reports: SmartReport[], text: string): boolean {
  if (reports.filter(hasSmartData).length > 1) return true;
  const inText = [...text.matchAll(/^Serial [Nn]umber: +(.*)$/gm)].map(([, serial]) => serial);
  // People blank out serials, and a SAS drive's FARM log has only the start of its serial.
  const [first = '', ...others] = [...reports.map(({ serial }) => serial), ...inText]
    .map((serial) => serial ?? '')
    .filter((serial) => /\d/.test(serial) && /^[\w-]{6,}$/.test(serial) && !/xxx/i.test(serial));
  return others.some((serial) => !serial.startsWith(first) && !first.startsWith(serial));
}
