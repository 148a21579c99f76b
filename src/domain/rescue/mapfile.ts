// The mapfile of GNU ddrescue.
import { formatExactSize, formatNumber } from '../format.ts';
import type { Range } from '../scan/plan.ts';
import { MAX_MAPFILE_CHARACTERS, MAX_MAPFILE_LINES } from './limits.ts';
import type { PieceState, Stretch } from './map.ts';

const SIGNS = { untried: '?', untrimmed: '*', unscraped: '/', bad: '-', given_bad: '-', rescued: '+' } as const;
const STATES = new Map<string, PieceState>([
  ['?', 'untried'],
  ['*', 'untrimmed'],
  ['/', 'unscraped'],
  ['-', 'given_bad'],
  ['+', 'rescued'],
]);
const STATUS_LINE = /^(\S+) [?*/\-FG+]( \d+)?$/;
const QUOTED_CHARACTERS = 40;

export interface Mapfile {
  stretches: Stretch[];
  /** Where its last range ends, and on which line. */
  end: { offset: number; line: number };
}

function numberOf(word = ''): number | undefined {
  if (!/^(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.test(word)) return undefined;
  const value = Number(word.replace(/^0(?=\d)/, '0o'));
  return Number.isSafeInteger(value) ? value : undefined;
}

const quoted = (text: string) => JSON.stringify(text.slice(0, QUOTED_CHARACTERS));

/** The range on a line, or what is wrong with it. `end` is that of the range before it. */
function stretchOn(text: string, end: number | undefined, mayHaveGaps: boolean): Stretch | string {
  const words = text.split(' ');
  if (words.length !== 3) return `expected a position, a size and a status, but found ${quoted(text)}`;
  const [from, size] = words.slice(0, 2).map((word) => numberOf(word));
  const state = STATES.get(`${words[2]}`);
  if (from === undefined || size === undefined)
    return `${quoted(`${words[from === undefined ? 0 : 1]}`)} is not a number of bytes`;
  if (!state) return `${quoted(`${words[2]}`)} is not a status; those are ? * / - and +`;
  if (end !== undefined && (from < end || (from > end && !mayHaveGaps))) {
    const fault = from < end ? 'overlaps' : 'leaves a gap after';
    return `it starts at byte ${formatNumber(from)}, and so ${fault} the range before it, which ends at ${formatNumber(end)}`;
  }
  return { from, to: from + size, state };
}

/** A domain may have gaps. */
export function parseMapfile(text: string, { mayHaveGaps = false } = {}): Mapfile | { problem: string } {
  const lines = text.slice(0, MAX_MAPFILE_CHARACTERS).split(/\r\n?|\n/, MAX_MAPFILE_LINES + 2);
  if (text.length > MAX_MAPFILE_CHARACTERS || lines.length - Number(lines.at(-1) === '') > MAX_MAPFILE_LINES) {
    const limit = `${formatNumber(MAX_MAPFILE_LINES)} lines or ${MAX_MAPFILE_CHARACTERS / 2 ** 20} MiB`;
    const line = formatNumber(Math.min(lines.length, MAX_MAPFILE_LINES + 1));
    return { problem: `line ${line}: it goes past the limit of ${limit}. Go on with ddrescue itself` };
  }
  const stretches: Stretch[] = [];
  let end: Mapfile['end'] | undefined;
  let hasStatus = false;
  for (const [index, whole] of lines.entries()) {
    const line = whole
      .replace(/(^|\s)#.*/s, '')
      .trim()
      .replace(/\s+/g, ' ');
    const at = (cause: string) => ({ problem: `line ${formatNumber(index + 1)}: ${cause}` });
    if (line === '') continue;
    if (!hasStatus) {
      hasStatus = numberOf(STATUS_LINE.exec(line)?.[1]) !== undefined;
      if (hasStatus) continue;
      return at(`expected the status line of a ddrescue mapfile, such as "0x0 ? 1", but found ${quoted(line)}`);
    }
    const stretch = stretchOn(line, end?.offset, mayHaveGaps);
    if (typeof stretch === 'string') return at(stretch);
    end = { offset: stretch.to, line: index + 1 };
    if (stretch.to > stretch.from) stretches.push(stretch);
  }
  return end ? { stretches, end } : { problem: `line ${formatNumber(lines.length)}: it ends before its first range` };
}

/** It has to be of a source of this size. A domain may also end early, as one that was made for a partition does. */
export function objectToMapfile(size: number, { end: { offset, line } }: Mapfile, isDomain: boolean): string | null {
  if (offset === size || (isDomain && offset < size)) return null;
  const sizes = `it ends at ${formatExactSize(offset)}, but the source has ${formatExactSize(size)}`;
  return `line ${formatNumber(line)}: ${sizes}. Give one that was made for this whole drive`;
}

export function parseMapfileFor(size: number, text: string, isDomain: boolean): Mapfile | { problem: string } {
  const parsed = parseMapfile(text, { mayHaveGaps: isDomain });
  const problem = 'problem' in parsed ? null : objectToMapfile(size, parsed, isDomain);
  return problem ? { problem } : parsed;
}

const hex = (bytes: number) => `0x${bytes.toString(16).toUpperCase().padStart(8, '0')}`;

/** `stretches` cover the drive in order. `status` and `position` are those of the status line. */
export function formatMapfile(jobId: number, status: string, stretches: Stretch[], position = 0): string {
  const ranges: (Range & { sign: string })[] = [];
  for (const { from, to, state } of stretches) {
    const last = ranges.at(-1);
    if (last?.sign === SIGNS[state]) last.to = to;
    else ranges.push({ from, to, sign: SIGNS[state] });
  }
  return [
    `# Mapfile. Created by drive-burnin for job ${jobId}`,
    '# current_pos  current_status  current_pass',
    `${hex(position)}     ${status}               1`,
    '#      pos        size  status',
    ...ranges.map(({ from, to, sign }) => `${hex(from)}  ${hex(to - from)}  ${sign}`),
    '',
  ].join('\n');
}
