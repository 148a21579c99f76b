import type { SmartReport } from '../../domain/smart/report.ts';
import { hasSmartData } from '../../domain/smart/verdict.ts';
import { tidy } from './fields.ts';
import { jsonReports, kindOfJson, textOfJson } from './json.ts';
import type { SmartctlDocument } from './json-schema.ts';
import { merged } from './merge.ts';
import { ASLEEP, DISABLED, knownProblem, NO_ANSWER, type Problem, UNSUPPORTED } from './problems.ts';
import { kindOfText, textReport } from './text.ts';

export interface SmartctlReading {
  /** Null if no drive answered. It can hold the drive's identity and yet nothing to judge. */
  report: SmartReport | null;
  /** Why nothing can be judged, with the cure. Null if there is data, whatever the exit status. */
  problem: string | null;
  asleep: boolean;
  /** Another `-d` may get an answer. */
  needsDeviceType: boolean;
  /** smartctl's text for people. */
  output: string;
}

export const BROKEN_JSON = "smartctl's JSON is cut short or damaged. Use its whole output.";
const OPEN_FAILED_BIT = 2;

export function readText(output: string): SmartctlReading {
  const text = tidy(output);
  const kind = kindOfText(text);
  const report = kind && merged([textReport(text, kind)]);
  return reading(report, output, () => knownProblem(text) ?? unexplained(report, text));
}

/** The text inside the JSON fills in what that version's keys lack. */
export function readJson(document: SmartctlDocument): SmartctlReading {
  const output = textOfJson(document);
  const text = tidy(output);
  const kind = kindOfJson(document) ?? kindOfText(text);
  const fromText = kind ? textReport(text, kind) : {};
  // A SCSI test's progress is in the text alone, and it may have no row in the log.
  const progress = kind === 'scsi' && fromText.self_test_running ? { self_test_running: true } : {};
  const report = kind && merged([progress, ...jsonReports(document, kind, text), fromText]);
  const explain = () => knownProblem(text) ?? problemInKeys(document, report) ?? unexplained(report, 'smartctl 7');
  return reading(report, output, explain);
}

export function unreadable(output: string, text: string): SmartctlReading {
  return reading(null, output, () => ({ kind: 'other', text }));
}

function reading(report: SmartReport | null, output: string, explain: () => Problem): SmartctlReading {
  const problem = hasSmartData(report) ? null : explain();
  return {
    report,
    problem: problem?.text ?? null,
    asleep: problem?.kind === 'asleep',
    needsDeviceType: problem?.kind === 'device_type',
    output,
  };
}

function problemInKeys(document: SmartctlDocument, report: SmartReport | null): Problem | undefined {
  if (/^(STANDBY|SLEEP)/.test(document.power_mode?.name ?? '') && !report) return ASLEEP;
  if (document.smart_support?.available === false) return UNSUPPORTED;
  if (document.smart_support?.enabled === false) return DISABLED;
  return !report && (document.smartctl?.exit_status ?? 0) & OPEN_FAILED_BIT ? NO_ANSWER : undefined;
}

function unexplained(report: SmartReport | null, text: string): Problem {
  const say = (cause: string): Problem => ({ kind: 'other', text: `${cause} Use the whole output of smartctl -a.` });
  if (report?.health_passed) return say('There is a health status but no counters, and that alone proves nothing.');
  if (report)
    return say('There is no SMART data for the drive: it was not asked for, or SMART is off (smartctl -s on).');
  if (text.trim() === '') return say('The output is empty.');
  if (/^json(\.\w+)* = |^json_format_version:/m.test(text)) return say("smartctl's flat and YAML forms can't be read.");
  return say(
    /^smartctl (version |pre-)?\d/m.test(text)
      ? 'smartctl reported no drive.'
      : 'This is not output of smartctl, nvme smart-log or CrystalDiskInfo.',
  );
}
