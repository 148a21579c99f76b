import { formatBytes } from '../format.ts';
import { failed, type Outcome } from '../job/job.ts';
import { BLOCK_BYTES, type Range } from './plan.ts';

// Several times the largest cache, and about where a 20 TB disk's writing takes as long as its seeking.
const LONGEST_RUN = 4 * 1024 ** 3;
const LARGEST_RUN_SHARE = 0.01;
const RUNG_RATIO = 2 ** (1 / 4);
const LOWEST_RUNG = 16 * BLOCK_BYTES;
const END_SHARE = 1 / 64;
const FINER_SPOTS = 32;
// One or two blocks that lose their data are bad blocks, which the scan lists.
const FEWEST_DROPPED = 3;

/**
 * The probe labels blocks with their address: a `run` of bytes at the start, and single `spots`. If addresses wrap, at
 * whatever size, the first multiple of `run` beyond that lands in the run. If writes are dropped, the last spots lack theirs.
 */
export interface Probe {
  run: number;
  spots: number[];
}

/** What was read: the address on this probe's label, or no label. */
export type Labels = Map<number, number | 'none' | 'unreadable'>;

/** The drive's real size lies in the range. */
export interface Shortfall extends Range {
  kind: 'overlap' | 'dropped';
}

const toBlock = (bytes: number) => Math.floor(bytes / BLOCK_BYTES) * BLOCK_BYTES;

function series(first: number, ratio: number, below: number): number[] {
  const length = Math.max(0, Math.ceil(Math.log(below / first) / Math.log(ratio)));
  return Array.from({ length }, (_, index) => first * ratio ** index);
}

/** A second try looks closer at the `doubt` of the first, for a better estimate. */
export function planProbe(size: number, doubt: Range | null = null): Probe {
  const run = Math.max(BLOCK_BYTES, toBlock(Math.min(LONGEST_RUN, size * LARGEST_RUN_SHARE)));
  const spots = [
    0,
    ...series(LOWEST_RUNG, RUNG_RATIO, size - BLOCK_BYTES),
    // A drive that is smaller than the run keeps only its end, and the block before that shows how much that is.
    ...series(BLOCK_BYTES, 2, run).map((back) => run - back),
    ...series(BLOCK_BYTES, 4, Math.max(size * END_SHARE, LOWEST_RUNG + 1)).map((back) => size - back),
    ...Array.from({ length: FINER_SPOTS }, (_, n) =>
      doubt ? doubt.from + ((doubt.to - doubt.from) * n) / FINER_SPOTS : 0,
    ),
  ];
  return { run, spots: [...new Set(spots.map(toBlock))].sort((a, b) => a - b) };
}

/** A block that can't be read says nothing here. Nor does a drive that holds no label at all: the scan judges both. */
export function findShortfall({ run, spots }: Probe, labels: Labels): Shortfall | null {
  const misplaced = [...labels].flatMap(([at, label]) =>
    typeof label === 'number' && label !== at ? { at, label } : [],
  );
  const wraps = misplaced
    .filter(({ at, label }) => Math.min(at, label) < run)
    .map(({ at, label }) => Math.abs(at - label));
  if (wraps.length > 0) return { kind: 'overlap', from: Math.min(...wraps), to: Math.min(...wraps) };

  const read = spots.filter((at) => labels.has(at) && labels.get(at) !== 'unreadable');
  const isHeld = (at: number) => labels.get(at) === at;
  if (misplaced.length > 0) {
    const to = Math.min(...misplaced.flatMap(({ at, label }) => [at, label]));
    return { kind: 'overlap', from: read.findLast((at) => at < to && isHeld(at)) ?? 0, to };
  }
  const lastHeld = read.findLastIndex(isHeld);
  const [from, to, ...beyond] = read.slice(lastHeld);
  if (from === undefined || to === undefined || 1 + beyond.length < FEWEST_DROPPED) return null;
  return { kind: 'dropped', from: from + BLOCK_BYTES, to };
}

export function counterfeit(size: number, { kind, from, to }: Shortfall): Outcome {
  const beyond = kind === 'overlap' ? 'land on other addresses' : 'are dropped';
  return failed(
    'FAKE CAPACITY',
    `The drive holds less than the ${formatBytes(size)} that it claims: about ${formatBytes((from + to) / 2)}. Writes beyond that ${beyond}, on a second try too.`,
  );
}
