import type { Stretch } from '../rescue/map.ts';
import { formatMapfile } from '../rescue/mapfile.ts';
import type { BadBlock, Segment } from './map.ts';
import { BLOCK_BYTES } from './plan.ts';

/** The segments of several scans may overlap. */
interface Findings {
  segments: Pick<Segment, 'offset' | 'length' | 'verified'>[];
  bad_blocks: BadBlock[];
}

/** Ranges that cover the drive in order. A bad block outranks its segment, and what isn't proved is untried. */
function rangesOf(sizeBytes: number, { segments, bad_blocks }: Findings): Stretch[] {
  const edges = (start: number, length: number, kind: 'verified' | 'bad') => [
    { at: Math.min(start, sizeBytes), kind, step: 1 },
    { at: Math.min(start + length, sizeBytes), kind, step: -1 },
  ];
  const allEdges = [
    ...segments.filter(({ verified }) => verified).flatMap(({ offset, length }) => edges(offset, length, 'verified')),
    ...bad_blocks.flatMap(({ offset }) => edges(offset, BLOCK_BYTES, 'bad')),
    ...edges(sizeBytes, 0, 'bad'),
  ].sort((a, b) => a.at - b.at);

  const ranges: Stretch[] = [];
  const inside = { verified: 0, bad: 0 };
  for (const { at, kind, step } of allEdges) {
    const from = ranges.at(-1)?.to ?? 0;
    const state = inside.bad > 0 ? 'bad' : inside.verified > 0 ? 'rescued' : 'untried';
    if (at > from) ranges.push({ from, to: at, state });
    inside[kind] += step;
  }
  return ranges;
}

/** In the format of GNU ddrescue, whose finished ranges are here the verified ones. */
export function mapfileOf(job: { id: number; size_bytes: number }, map: Findings): string {
  const ranges = rangesOf(job.size_bytes, map);
  const untested = ranges.find(({ state }) => state === 'untried');
  return formatMapfile(job.id, untested ? '?' : '+', ranges, untested?.from);
}
