import type { BadBlock, Segment } from './map.ts';
import { BLOCK_BYTES } from './plan.ts';

interface Range {
  start: number;
  end: number;
  /** Verified, bad, or not fully tested. */
  status: '+' | '-' | '?';
}

/** The segments of several scans may overlap. */
interface Findings {
  segments: Pick<Segment, 'offset' | 'length' | 'verified'>[];
  bad_blocks: BadBlock[];
}

/** Ranges that cover the drive in order. A bad block outranks its segment, and what isn't proved is `?`. */
function rangesOf(sizeBytes: number, { segments, bad_blocks }: Findings): Range[] {
  const edges = (start: number, length: number, kind: 'verified' | 'bad') => [
    { at: Math.min(start, sizeBytes), kind, step: 1 },
    { at: Math.min(start + length, sizeBytes), kind, step: -1 },
  ];
  const allEdges = [
    ...segments.filter(({ verified }) => verified).flatMap(({ offset, length }) => edges(offset, length, 'verified')),
    ...bad_blocks.flatMap(({ offset }) => edges(offset, BLOCK_BYTES, 'bad')),
    ...edges(sizeBytes, 0, 'bad'),
  ].sort((a, b) => a.at - b.at);

  const ranges: Range[] = [];
  const inside = { verified: 0, bad: 0 };
  for (const { at, kind, step } of allEdges) {
    const last = ranges.at(-1);
    const start = last?.end ?? 0;
    const status = inside.bad > 0 ? '-' : inside.verified > 0 ? '+' : '?';
    if (at > start && last?.status === status) last.end = at;
    else if (at > start) ranges.push({ start, end: at, status });
    inside[kind] += step;
  }
  return ranges;
}

const hex = (bytes: number) => `0x${bytes.toString(16).toUpperCase().padStart(8, '0')}`;

/** In the format of GNU ddrescue. */
export function mapfileOf(job: { id: number; size_bytes: number }, map: Findings): string {
  const ranges = rangesOf(job.size_bytes, map);
  const untested = ranges.find(({ status }) => status === '?');
  return [
    `# Mapfile. Created by drive-burnin for job ${job.id}`,
    '# current_pos  current_status  current_pass',
    `${hex(untested?.start ?? 0)}     ${untested ? '?' : '+'}               1`,
    '#      pos        size  status',
    ...ranges.map(({ start, end, status }) => `${hex(start)}  ${hex(end - start)}  ${status}`),
    '',
  ].join('\n');
}
