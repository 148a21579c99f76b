import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { formatBytes, formatNumber, messageOf } from '../domain/format.ts';
import type { Policy } from '../domain/job/job.ts';
import { decodeSaved } from '../domain/saved-text.ts';
import { compareCounters } from '../domain/smart/counters.ts';
import type { Inspection } from '../domain/smart/inspection.ts';
import { inspectText, noVerdict } from '../parsers/saved/inspection.ts';

const MAX_BYTES = 16_000_000;
const EXIT_CODES = { pass: 0, warn: 0, fail: 1, unknown: 2 };
const KINDS = { ata: 'ATA', scsi: 'SCSI', nvme: 'NVMe' };
const READ_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file. Check its name',
  EACCES: 'permission denied. Check who may read it',
};
/** What could drive a terminal, or reorder its text. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

/** Prints the verdict on a saved report (`-` is standard input), and returns the exit code. */
export async function inspect(file: string, options: { json?: boolean; policy: Policy }): Promise<number> {
  const inspection = await readInput(file).then(
    (bytes) => inspectText(decodeSaved(bytes), options.policy),
    (error: NodeJS.ErrnoException) => {
      const cause = READ_ERRORS[error.code ?? ''] ?? messageOf(error);
      return noVerdict(`Can't read ${file === '-' ? 'standard input' : file}: ${cause}.`, options.policy);
    },
  );
  const lines = options.json ? JSON.stringify(inspection, null, 2).split('\n') : describe(inspection);
  const output = `${lines.map((line) => line.replace(UNPRINTABLE, escaped)).join('\n')}\n`;
  await new Promise((written) => process.stdout.write(output, written));
  return EXIT_CODES[inspection.verdict];
}

const escaped = (character: string) =>
  character.replace(/[\s\S]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

async function readInput(file: string): Promise<Buffer> {
  const tooLarge = new Error(`it is over ${formatBytes(MAX_BYTES)}, too large for a smartctl report. Give one report`);
  if (file !== '-') {
    const stats = await stat(file);
    if (stats.isDirectory()) throw new Error('it is a folder. Name a file of smartctl output');
    if (stats.isBlockDevice()) throw new Error(`it is a drive. Run: smartctl -a ${file} | burnin inspect -`);
    if (stats.size > MAX_BYTES) throw tooLarge;
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
    size += chunk.length;
    if (size > MAX_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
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
