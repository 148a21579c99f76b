import { formatBytes } from '../format.ts';
import { failed, type Outcome } from '../job/job.ts';
import { BLOCK_BYTES, type Range } from './plan.ts';

// A little more than is quickest on a hard disk of 20 TB.
const LONGEST_RUN = 8 * 1024 ** 3;
const LARGEST_RUN_SHARE = 0.01;
const RUNG_RATIO = 2 ** (1 / 4);
const LOWEST_RUNG = 16 * BLOCK_BYTES;
const END_SHARE = 1 / 64;
const FINER_SPOTS = 32;
// One or two blocks that lose their data are bad blocks, which the scan lists.
const FEWEST_DROPPED = 3;

/**
 * The probe labels blocks with their address: a run of bytes at the start, and single `spots`. If addresses wrap, at
 * whatever size, the first multiple of the run beyond that lands in the run. If writes are dropped, the last spots lack theirs.
 */
export interface Probe {
  /** The host stops sooner where the drive is slow to write, or quick to seek. */
  longest_run: number;
  spots: number[];
}

/** What the host did and found. */
export interface ProbeReport {
  done: boolean;
  /** Its length, or 0 if an error came first. */
  run: number;
  /** By offset: the address on this probe's label, or no label. */
  labels: Map<number, number | 'none' | 'unreadable'>;
  /** The offsets at which the drive gave an error. */
  errors: number[];
}

/** The drive's real size lies in the range. */
export interface Shortfall extends Range {
  kind: 'overlap' | 'dropped';
}

const toBlock = (bytes: number) => Math.floor(bytes / BLOCK_BYTES) * BLOCK_BYTES;
// The scan's marks lie on round offsets. After a backup is restored, a label there would look like someone's data.
const toOddBlock = (bytes: number) => Math.max(0, 2 * toBlock((bytes - BLOCK_BYTES) / 2) + BLOCK_BYTES);

function series(first: number, ratio: number, below: number): number[] {
  const length = Math.max(0, Math.ceil(Math.log(below / first) / Math.log(ratio)));
  return Array.from({ length }, (_, index) => first * ratio ** index);
}

/** A second try looks closer at the `doubt` of the first, for a better estimate. */
export function planProbe(size: number, doubt: Range | null = null): Probe {
  const longest_run = Math.max(BLOCK_BYTES, toBlock(Math.min(LONGEST_RUN, size * LARGEST_RUN_SHARE)));
  const spots = [
    0,
    ...series(LOWEST_RUNG, RUNG_RATIO, size - BLOCK_BYTES),
    ...series(BLOCK_BYTES, 4, Math.max(size * END_SHARE, LOWEST_RUNG + 1)).map((back) => size - back),
    ...Array.from({ length: FINER_SPOTS }, (_, n) =>
      doubt ? doubt.from + ((doubt.to - doubt.from) * n) / FINER_SPOTS : 0,
    ),
  ];
  return { longest_run, spots: [...new Set(spots.map(toOddBlock))].sort((a, b) => a - b) };
}

/** A block that can't be read says nothing here. Nor does a drive that holds no label at all: the scan judges both. */
export function findShortfall({ run, labels }: ProbeReport): Shortfall | null {
  const misplaced = [...labels].flatMap(([at, label]) =>
    typeof label === 'number' && label !== at ? { at, label } : [],
  );
  const wraps = misplaced
    .filter(({ at, label }) => Math.min(at, label) < run)
    .map(({ at, label }) => Math.abs(at - label));
  if (wraps.length > 0) return { kind: 'overlap', from: Math.min(...wraps), to: Math.min(...wraps) };

  const read = [...labels.keys()].filter((at) => labels.get(at) !== 'unreadable').sort((a, b) => a - b);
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
