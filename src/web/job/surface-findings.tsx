import { counted, formatNumber } from '../../domain/format.ts';
import type { BadBlock, SlowRead } from '../../domain/scan/map.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import './surface.css';

// Few enough for the report to stay one page. The mapfile has every bad block.
const LISTED_RUNS = 12;
const LISTED_SLOW_READS = 6;

function runsOf(blocks: BadBlock[]) {
  const runs: (BadBlock & { count: number })[] = [];
  for (const block of blocks) {
    const last = runs.at(-1);
    if (last?.kind === block.kind && last.offset + last.count * BLOCK_BYTES === block.offset) last.count++;
    else runs.push({ ...block, count: 1 });
  }
  return runs;
}

interface ListProps {
  title: string;
  tone: 'bad' | 'warn';
  places: { offset: number; text: string }[];
}

export function Places({ title, tone, places }: ListProps) {
  if (places.length === 0) return null;
  return (
    <div class="stack tight" data-tone={tone}>
      <h3>{title}</h3>
      <ul class="places small">
        {places.map(({ offset, text }) => (
          <li key={offset}>
            <span class="toned mono">{formatNumber(offset)}</span> <span class="muted">{text}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function BadBlocks({ blocks }: { blocks: BadBlock[] }) {
  const runs = runsOf(blocks);
  const cut = runs.length > LISTED_RUNS ? ` (the first ${LISTED_RUNS} of ${formatNumber(runs.length)} places)` : '';
  return (
    <Places
      title={`${counted(blocks.length, 'bad block')} of ${BLOCK_BYTES} bytes, by byte offset${cut}`}
      tone="bad"
      places={runs.slice(0, LISTED_RUNS).map(({ offset, kind, count }) => ({
        offset,
        text: count === 1 ? kind : `${kind}, ${counted(count, 'block')}`,
      }))}
    />
  );
}

export function SlowReads({ reads }: { reads: SlowRead[] }) {
  const slowest = reads.toSorted((a, b) => b.milliseconds - a.milliseconds).slice(0, LISTED_SLOW_READS);
  const cut = reads.length > slowest.length ? ` (the ${slowest.length} slowest)` : '';
  return (
    <Places
      title={`${counted(reads.length, 'slow read')}, by byte offset${cut}`}
      tone="warn"
      places={slowest.map(({ offset, milliseconds }) => ({
        offset,
        text: `${formatNumber(Math.round(milliseconds))} ms`,
      }))}
    />
  );
}
