import { formatBytes } from '../../domain/format.ts';
import type { Stage } from '../../domain/job/job.ts';
import type { SurfaceMap as Surface } from '../../domain/scan/map.ts';
import { isPartialRead, isRead } from '../lib/stage-labels.ts';
import { Legend } from '../ui/legend.tsx';
import './surface.css';

const CELLS = 576;

/** From the least to the most telling: a cell shows the last that holds anywhere in it. */
const kindsOf = (stage: Stage, sizeBytes: number) =>
  [
    isRead(stage) ? ({ label: 'Read', tone: 'partial' } as const) : ({ label: 'Verified', tone: 'good' } as const),
    { label: isRead(stage) ? 'Partly read' : 'Partly tested', tone: 'busy' },
    { label: isPartialRead(stage, sizeBytes) ? 'Not read' : 'Not reached', tone: 'neutral' },
    { label: 'Slow', tone: 'warn' },
    { label: 'Bad', tone: 'bad' },
  ] as const;
const [VERIFIED, PARTLY, UNREACHED, SLOW, BAD] = [0, 1, 2, 3, 4];

function cellsOf({ segments, slow_reads, bad_blocks }: Surface, sizeBytes: number): number[] {
  const cells = new Array<number>(CELLS).fill(VERIFIED);
  const cellAt = (offset: number) => Math.min(CELLS - 1, Math.floor((offset / sizeBytes) * CELLS));
  function mark(kind: number, offset: number, length = 1) {
    if (length <= 0) return;
    for (let at = cellAt(offset); at <= cellAt(offset + length - 1); at++)
      cells[at] = Math.max(cells[at] ?? kind, kind);
  }
  let reached = 0;
  for (const { offset, length, verified, slow } of segments) {
    mark(UNREACHED, reached, offset - reached);
    mark(slow ? SLOW : verified ? VERIFIED : PARTLY, offset, length);
    reached = offset + length;
  }
  mark(UNREACHED, reached, sizeBytes - reached);
  // A range can begin or end within a cell, or be smaller than one, and must still show.
  for (const { offset, length } of segments)
    for (const at of [cellAt(offset), cellAt(offset + length - 1)]) if (cells[at] === UNREACHED) cells[at] = PARTLY;
  for (const { offset } of slow_reads) mark(SLOW, offset);
  for (const { offset } of bad_blocks) mark(BAD, offset);
  return cells;
}

export const scaleOf = (sizeBytes: number): string =>
  `Row by row from 0 to ${formatBytes(sizeBytes)}, ${formatBytes(sizeBytes / CELLS)} a cell`;

export function SurfaceMap({ surface, stage, sizeBytes }: { surface: Surface; stage: Stage; sizeBytes: number }) {
  const kinds = kindsOf(stage, sizeBytes);
  const cells = cellsOf(surface, sizeBytes);
  const cellBytes = sizeBytes / CELLS;
  const summary = kinds
    .map(({ label }, kind) => `${label}: ${cells.filter((cell) => cell === kind).length}`)
    .join(', ');
  return (
    <div class="stack tight">
      <div class="surface-map" role="img" aria-label={`The surface in ${CELLS} cells. ${summary}.`}>
        {cells.map((kind, index) => (
          <span
            key={index}
            data-tone={kinds[kind]?.tone}
            title={`From ${formatBytes(index * cellBytes)}: ${kinds[kind]?.label}`}
          />
        ))}
      </div>
      <Legend entries={kinds} />
    </div>
  );
}
