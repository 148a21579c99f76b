import { z } from 'zod';
import { FILLS } from './limits.ts';
import type { Piece } from './map.ts';
import { formatMapfile } from './mapfile.ts';
import { type Rescue, sizeOf } from './next-work.ts';
import { PHASE_NAMES, PHASES } from './phases.ts';

const CELLS = 1000;
const MAX_LISTED = 1000;

const bytesSchema = z.object({
  rescued: z.number(),
  untried: z.number(),
  untrimmed: z.number().describe('In a large read that failed.'),
  unscraped: z.number().describe('Between two bad sectors.'),
  bad: z.number(),
  outside: z.number().describe('Not in the domain.'),
});
type Bytes = z.infer<typeof bytesSchema>;

/** `GET rescue/{id}/map`. */
export const rescueOverviewSchema = z.object({
  size_bytes: z.number(),
  sector_bytes: z.number(),
  retries: z.number(),
  fill: z.enum(FILLS),
  phase: z.enum(PHASE_NAMES),
  pass: z.number(),
  position: z.number().nullable().describe('How far this pass had come at the last flush.'),
  bytes: bytesSchema,
  cell_bytes: z.number(),
  cells: z.array(bytesSchema).describe(`The source in up to ${CELLS} equal parts. The last may be shorter.`),
  bad_range_count: z.number(),
  bad_ranges: z
    .array(z.object({ offset: z.number(), length: z.number() }))
    .describe(`The first ${MAX_LISTED}. The mapfile has them all.`),
});
export type RescueOverview = z.infer<typeof rescueOverviewSchema>;

const noBytes = (): Bytes => ({ rescued: 0, untried: 0, untrimmed: 0, unscraped: 0, bad: 0, outside: 0 });

function shownState({ state, wanted }: Piece): keyof Bytes {
  if (!wanted) return 'outside';
  return state === 'given_bad' ? 'bad' : state;
}

export function overviewOf({ map, cursor, sector_bytes, retries, fill }: Rescue): RescueOverview {
  const size_bytes = sizeOf(map);
  const cell_bytes = Math.ceil(size_bytes / CELLS / sector_bytes) * sector_bytes;
  const [bytes, cells] = [noBytes(), Array.from({ length: Math.ceil(size_bytes / cell_bytes) }, noBytes)];
  const bad: RescueOverview['bad_ranges'] = [];
  for (const piece of map) {
    const { from, to } = piece;
    const state = shownState(piece);
    bytes[state] += to - from;
    for (let index = Math.floor(from / cell_bytes); index * cell_bytes < to; index++)
      (cells[index] as Bytes)[state] += Math.min(to, (index + 1) * cell_bytes) - Math.max(from, index * cell_bytes);
    if (state !== 'bad') continue;
    const last = bad.at(-1);
    if (last && last.offset + last.length === from) last.length += to - from;
    else bad.push({ offset: from, length: to - from });
  }
  const { phase, pass, position } = cursor;
  const lists = { cell_bytes, cells, bad_range_count: bad.length, bad_ranges: bad.slice(0, MAX_LISTED) };
  return { size_bytes, sector_bytes, retries, fill, phase, pass, position, bytes, ...lists };
}

/** One that ddrescue can continue from. */
export function mapfileOfRescue(jobId: number, { map, cursor }: Rescue): string {
  // Another tool's passes are not ours, so it begins its own from the start. It reads no finished range again.
  return formatMapfile(jobId, PHASES[cursor.phase].sign, map);
}
