import { z } from 'zod';
import { badBlockSchema } from '../domain/scan/map.ts';
import { findingSchema } from '../domain/scan/marks.ts';
import { type CopyReport, STEP_ENDS, type StepReport } from '../domain/scan/step-report.ts';

const stateSchema = z.enum(['absent', 'running', 'over']);
const endSchema = z.enum(STEP_ENDS);
const whole = z.string().regex(/^\d+$/).transform(Number);

const BADBLOCKS_PROGRESS = /\s*(\d+\.\d+)% done, [\d:]+ elapsed\. \(\d+\/\d+\/\d+ errors\)/g;
const FIO_PROGRESS = /\[([WRV])\(\d+\)\]\[(\d+\.\d+)%\]/g;
const OWN_PROGRESS = /\rthrough (\d+) of ([1-9]\d*);/g;
const labelSchema = z.union([whole, z.enum(['none', 'unreadable'])]);
// Both are harmless. FreeBSD's badblocks says the first in the middle of its progress, and the second is our own claim.
const NOISE = /set_o_direct: [^\n]*\n?|^\S+ is apparently in use by the system; badblocks forced anyway\.\n/gm;

/** The reply of `step_status`: the tools' output, between lines of ours that start with "@". */
export function parseStepLog(text: string): StepReport {
  const lines = text.replace(NOISE, '').split('\n');
  const ours = lines.filter((line) => line.startsWith('@')).map((line) => line.slice(1).trim().split(' '));
  const said = (word: string) => ours.filter(([first]) => first === word).map((words) => words.slice(1));
  const numbers = (word: string) => said(word).map(([value]) => whole.parse(value));
  const tools = lines.filter((line) => !line.startsWith('@'));
  const [how, ...detail] = said('end')[0] ?? [];
  // The tools reach the drive through its claim, under a name that would mean nothing to the reader.
  const [alias, device = ''] = said('alias')[0] ?? [];
  const named = (line: string) => (alias ? line.replaceAll(alias, device) : line);
  const total = (direction: string) => ({
    bytes: numbers(direction).reduce((sum, kibibytes) => sum + kibibytes * 1024, 0),
    milliseconds: said(direction).reduce((sum, [, time]) => sum + whole.parse(time), 0),
  });
  const [bytes, from = 0, to = 0] = z.array(whole).parse(said('units')[0] ?? []);
  const [seeks] = said('seeks').map((words) => z.tuple([whole, whole, whole]).parse(words));

  return {
    state: stateSchema.parse(said('state')[0]?.[0]),
    end: how ? { how: endSchema.parse(how), detail: detail.join(' ') } : null,
    position: positionOf(tools.join('\n')),
    badblocks: { status: numbers('badblocks')[0] ?? null, ...badblocksSummary(tools.join('\n')) },
    units: bytes === undefined ? null : { bytes, from, to },
    moved: { read: total('read'), write: total('write') },
    milliseconds: numbers('took')[0] ?? null,
    seeks: seeks ? { reads: seeks[0], milliseconds: seeks[1], slowest_ms: seeks[2] / 1000 } : null,
    probe: {
      done: said('probed').length > 0,
      run: numbers('run')[0] ?? 0,
      labels: new Map(said('label').map(([offset, label]) => [whole.parse(offset), labelSchema.parse(label)])),
      errors: numbers('error'),
    },
    copy: copyReport(said),
    cleared: said('cleared').length > 0,
    flushed: said('flushed').length > 0,
    tail: { written: said('tail').flat().includes('written'), read: said('tail').flat().includes('read') },
    suspects: numbers('suspect'),
    bad: said('bad').map(([offset, kind]) => badBlockSchema.parse({ offset: whole.parse(offset), kind })),
    unsure: said('unsure').length > 0,
    direct: said('direct').length > 0,
    stamps: { found: numbers('stamp'), lost: numbers('lost') },
    read_back: {
      passed: numbers('marks')[0] ?? null,
      found: new Map(said('found').map(([offset, finding]) => [whole.parse(offset), findingSchema.parse(finding)])),
    },
    slow_reads: said('slow').map(([offset, time]) => ({
      offset: whole.parse(offset),
      milliseconds: whole.parse(time),
    })),
    output: tools.map(withoutProgress).map(named).filter(Boolean),
  };
}

function copyReport(said: (word: string) => string[][]): CopyReport {
  const pairs = (word: string) => said(word).map((words) => z.tuple([whole, whole], z.string()).parse(words));
  const ranges = (word: string) => pairs(word).map(([from, to]) => ({ from, to }));
  const sums = (word: string) => pairs(word).map(([from, length, sum = '']) => ({ from, to: from + length, sum }));
  return {
    began: said('writing').length > 0,
    copied: ranges('copied'),
    failed: ranges('failed'),
    dropped: ranges('dropped')[0] ?? null,
    reached: pairs('reached').map(([position, strikes]) => ({ position, strikes }))[0] ?? null,
    unwritten:
      pairs('unwritten').map(([offset, errno, ...text]) => ({ offset, errno, text: text.join(' ') }))[0] ?? null,
    edges: sums('edge'),
    spots: sums('spot'),
  };
}

function positionOf(text: string): StepReport['position'] {
  const own = [...text.matchAll(OWN_PROGRESS)].at(-1);
  if (own) return { phase: 'read', percent: Math.min(100, (100 * Number(own[1])) / Number(own[2])) };
  const fio = [...text.matchAll(FIO_PROGRESS)].at(-1);
  if (fio) return { phase: fio[1] === 'W' ? 'write' : 'read', percent: Number(fio[2]) };
  const reading = text.lastIndexOf('Reading and comparing');
  const badblocks = [...text.slice(Math.max(0, reading)).matchAll(BADBLOCKS_PROGRESS)].at(-1);
  if (!badblocks && reading === -1) return null;
  return { phase: reading === -1 ? 'write' : 'read', percent: Number(badblocks?.[1] ?? 0) };
}

function badblocksSummary(text: string): Omit<StepReport['badblocks'], 'status'> {
  const range = /^From block (\d+) to (\d+)/m.exec(text);
  const pattern = /^Testing with pattern (0x[0-9a-f]+)/m.exec(text);
  const totals = /^Pass completed, (\d+) bad blocks found\. \(\d+\/\d+\/(\d+) errors\)/m.exec(text);
  const number = (digits?: string) => (digits === undefined ? null : Number(digits));
  return {
    first_block: number(range?.[1]),
    last_block: number(range?.[2]),
    pattern: number(pattern?.[1]),
    // After "aborting test" it still prints "done" and "Pass completed".
    completed:
      totals !== null && /^Reading and comparing/m.test(text) && !/aborting test|Interrupted at block/.test(text),
    found: number(totals?.[1]),
    corrupt: number(totals?.[2]) ?? 0,
  };
}

/** What a terminal would be left showing of a line that was redrawn. */
function withoutProgress(line: string): string {
  if (line.includes('\rthrough ')) return line.slice(line.lastIndexOf(';') + 1).trim();
  const drawings = line.replaceAll('\b', '\r').split('\r');
  if (drawings.length === 1) return line.trim();
  const label = /^[^%]*?: /.exec(line)?.[0] ?? '';
  return label.startsWith('Jobs') ? '' : `${label}${drawings.at(-1)?.replace(BADBLOCKS_PROGRESS, '')}`.trim();
}
