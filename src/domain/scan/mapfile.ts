import { type Stretch, withStates } from '../rescue/map.ts';
import { formatMapfile } from '../rescue/mapfile.ts';
import type { BadBlock, Segment } from './map.ts';
import { BLOCK_BYTES } from './plan.ts';

/** The segments of several scans may overlap. */
interface Findings {
  segments: Pick<Segment, 'offset' | 'length' | 'verified'>[];
  bad_blocks: BadBlock[];
}

/** A scan's findings as a rescue's map: what is verified is finished, unless it is a bad block, and the rest untried. */
export function mapfileOf(job: { id: number; size_bytes: number }, { segments, bad_blocks }: Findings): string {
  const verified = segments
    .filter(({ verified }) => verified)
    .map(({ offset, length }): Stretch => ({ from: offset, to: offset + length, state: 'rescued' }));
  const bad = bad_blocks.map(({ offset }): Stretch => ({ from: offset, to: offset + BLOCK_BYTES, state: 'bad' }));
  const map = withStates(withStates([{ from: 0, to: job.size_bytes, state: 'untried', wanted: true }], verified), bad);
  const untested = map.find(({ state }) => state === 'untried');
  return formatMapfile(job.id, untested ? '?' : '+', map, untested?.from);
}
