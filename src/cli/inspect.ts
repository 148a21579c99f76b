import { formatBytes, formatNumber, messageOf } from '../domain/format.ts';
import type { Policy } from '../domain/job/job.ts';
import { compareCounters } from '../domain/smart/counters.ts';
import type { Inspection } from '../domain/smart/inspection.ts';
import { inspectText, noVerdict } from '../parsers/saved/inspection.ts';
import { EXIT } from './shared/exit.ts';
import { readInput } from './shared/input/read-input.ts';
import { jsonLines, print } from './shared/output/print.ts';

const EXIT_CODES = { pass: EXIT.ok, warn: EXIT.ok, fail: EXIT.failedDrive, unknown: EXIT.trouble };
const KINDS = { ata: 'ATA', scsi: 'SCSI', nvme: 'NVMe' };

/** Prints the verdict on a saved report (`-` is standard input), and returns the exit code. */
export async function inspect(file: string, options: { json?: boolean; policy: Policy }): Promise<number> {
  const inspection = await readInput(file, {
    maxBytes: 16_000_000,
    what: 'a smartctl report',
    ifTooLarge: 'Give one report',
    ifFolder: 'Name a file of smartctl output',
    ifDrive: `Run: smartctl -a ${file} | burnin inspect -`,
    ifMissing: 'Check its name',
  }).then(
    (text) => inspectText(text, options.policy),
    (error) => noVerdict(messageOf(error), options.policy),
  );
  await print(options.json ? jsonLines(inspection) : describe(inspection));
  return EXIT_CODES[inspection.verdict];
}

function describe(inspection: Inspection): string[] {
  const { policy, verdict, problem, findings, kind, capacity_bytes, health_passed, self_test_running } = inspection;
  const amount = (value: number | null, unit = '') => (value === null ? null : `${formatNumber(value)}${unit}`);
  const facts: [string, string | null][] = [
    ['Model', inspection.model],
    ['Serial', inspection.serial],
    ['Kind', kind && KINDS[kind]],
    ['Capacity', capacity_bytes === null ? null : formatBytes(capacity_bytes)],
    ['Overall health', health_passed === null ? null : health_passed ? 'PASSED' : 'FAILED'],
    ['Temperature', amount(inspection.temperature_c, ' °C')],
    ['Power-on hours', amount(inspection.power_on_hours)],
    ['FARM hours', amount(inspection.farm_hours)],
    ['Wear', amount(inspection.wear_percent, '%')],
    ['Spare', amount(inspection.spare_percent, '%')],
    ['Helium', amount(inspection.helium_percent, '%')],
    ...compareCounters(null, inspection).map(({ label, after }): [string, string | null] => [label, amount(after)]),
    ['Self-test', self_test_running ? 'running' : null],
  ];
  const known = facts.filter(([, value]) => value !== null);
  const width = Math.max(...known.map(([label]) => label.length));
  return [
    `Verdict: ${verdict}${verdict === 'unknown' ? '' : ` (policy: ${policy})`}`,
    ...(problem ? [`  ${problem}`] : []),
    ...findings.map(({ reason, text }) => `  ${reason ?? 'Warning'}: ${text}`),
    ...(known.length > 0 ? [''] : []),
    ...known.map(([label, value]) => `${label.padEnd(width)}  ${value}`),
  ];
}
