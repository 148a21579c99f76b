import { z } from 'zod';
import type { Range } from '../scan/plan.ts';
import type { Fill } from './limits.ts';
import { piecesIn, type RescueMap, type Stretch, withStates } from './map.ts';
import { PHASE_NAMES, PHASES, type PhaseName } from './phases.ts';

const MAX_RANGES = 1000;
const FEWEST_STEPS = 8;
const MIB = 2 ** 20;
const SKIP = { least: 2 * MIB, firstShare: 1e-5, growth: 4, largestShare: 1 / 32 };

/** Where a rescue stands in its map, as in the status line of a mapfile. */
export const cursorSchema = z.object({
  phase: z.enum(PHASE_NAMES),
  pass: z.number(),
  /** What lies behind it is done with, in this pass. Null before its first read. */
  position: z.number().nullable(),
  /** The errors and slow reads in a row that have led there. */
  strikes: z.number(),
});
export type Cursor = z.infer<typeof cursorSchema>;

const startOf = (phase: PhaseName, pass = 1): Cursor => ({ phase, pass, position: null, strikes: 0 });
export const FIRST_CURSOR = startOf('forward');

export interface Rescue {
  map: RescueMap;
  cursor: Cursor;
  sector_bytes: number;
  retries: number;
  fill: Fill;
}

/** What one step does. It may stop anywhere after its first request. */
export interface Work {
  cursor: Cursor;
  /** In the order of the walk. None when all is done. */
  ranges: Range[];
  request: number;
  /** How far to skip at the first strike, the second, and so on. The last one repeats. */
  skips: number[];
}

/** What a step did. */
export interface Walk {
  copied: Range[];
  failed: Range[];
  reached: { position: number; strikes: number };
}

export const sizeOf = (map: RescueMap): number => map.at(-1)?.to ?? 0;

/** They clear a dead head within a few errors. What they overshoot is read from its other end. */
function skipsFor(size: number): number[] {
  const inMib = (share: number) => Math.max(SKIP.least, Math.floor((size * share) / MIB) * MIB);
  const skips = [];
  for (let skip = inMib(SKIP.firstShare); skip < inMib(SKIP.largestShare); skip *= SKIP.growth) skips.push(skip);
  return [...skips, inMib(SKIP.largestShare)];
}

function rangesAhead({ map, retries, fill }: Rescue, { phase, pass, position }: Cursor): Range[] {
  if ((phase === 'retry' && pass > retries) || (phase === 'fill' && fill === 'none')) return [];
  const { goesOver, backward } = PHASES[phase];
  const pieces = piecesIn(map, ...goesOver);
  // So that a small drive too shows its progress.
  let room = Math.ceil(sizeOf(map) / FEWEST_STEPS / MIB) * MIB;
  const ranges: Range[] = [];
  for (const piece of backward ? pieces.reverse() : pieces) {
    const from = backward ? piece.from : Math.max(piece.from, position ?? 0);
    const to = backward ? Math.min(piece.to, position ?? piece.to) : piece.to;
    if (from >= to) continue;
    // A range that is left at its first error must be left whole.
    const length = PHASES[phase].atError === 'leave' ? to - from : Math.min(to - from, room);
    ranges.push(backward ? { from: to - length, to } : { from, to: from + length });
    room -= length;
    if (room <= 0 || ranges.length === MAX_RANGES) break;
  }
  return ranges;
}

function following({ phase, pass }: Cursor, retries: number): Cursor {
  if (phase === 'retry' && pass < retries) return startOf(phase, pass + 1);
  return startOf(PHASE_NAMES[PHASE_NAMES.indexOf(phase) + 1] ?? 'done');
}

/** The good data first: each phase reads only what those before it have left. */
export function nextWork(rescue: Rescue): Work {
  for (let { cursor } = rescue; ; cursor = following(cursor, rescue.retries)) {
    const ranges = rangesAhead(rescue, cursor);
    if (ranges.length === 0 && cursor.phase !== 'done') continue;
    const { request = rescue.sector_bytes, atError } = PHASES[cursor.phase];
    return { cursor, ranges, request, skips: atError === 'skip' ? skipsFor(sizeOf(rescue.map)) : [] };
  }
}

export function afterWalk(map: RescueMap, { cursor }: Work, walk: Walk): Pick<Rescue, 'map' | 'cursor'> {
  const next = { ...cursor, ...walk.reached };
  if (cursor.phase === 'fill') return { map, cursor: next };
  const as = (state: Stretch['state']) => (range: Range) => ({ ...range, state });
  const failure = PHASES[cursor.phase].request ? 'untrimmed' : 'bad';
  const walked = withStates(map, [...walk.copied.map(as('rescued')), ...walk.failed.map(as(failure))]);
  if (cursor.phase !== 'trim_backward') return { map: walked, cursor: next };
  const trimmed = piecesIn(walked, 'untrimmed').filter(({ from }) => from >= walk.reached.position);
  return { map: withStates(walked, trimmed.map(as('unscraped'))), cursor: next };
}
