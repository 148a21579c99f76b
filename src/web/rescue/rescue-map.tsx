import { counted, formatBytes, formatNumber } from '../../domain/format.ts';
import type { RescueOverview } from '../../domain/rescue/overview.ts';
import { Places } from '../job/surface-findings.tsx';
import { memo } from '../lib/memo.ts';
import './rescue-map.css';

type Bytes = RescueOverview['bytes'];
type State = keyof Bytes;

const LISTED_RANGES = 48;

/** From the least to the most telling: a cell shows the last that holds anywhere in it. */
const LABELS: Record<State, string> = {
  outside: 'Outside the domain',
  rescued: 'Safe',
  untried: 'Not tried',
  untrimmed: 'Failed, to be trimmed',
  unscraped: 'Failed, to be scraped',
  bad: 'Bad',
};
const STATES = Object.keys(LABELS) as State[];
const ALWAYS_IN_LEGEND: State[] = ['rescued', 'untried', 'bad'];

const statesIn = (bytes: Bytes) => STATES.filter((state) => bytes[state] > 0);
const describe = (bytes: Bytes) =>
  statesIn(bytes)
    .map((state) => `${LABELS[state]}: ${formatBytes(bytes[state])}`)
    .join('. ');

export const scaleOf = ({ size_bytes, cell_bytes }: RescueOverview): string =>
  `Row by row from 0 to ${formatBytes(size_bytes)}, ${formatBytes(cell_bytes)} a cell. Each shows the worst that is in it.`;

export const RescueMap = memo(({ map: { cells, cell_bytes, bytes } }: { map: RescueOverview }) => (
  <div class="stack tight">
    <div
      class="rescue-map"
      role="img"
      aria-label={`The source in ${counted(cells.length, 'cell')}. ${describe(bytes)}.`}
    >
      {cells.map((cell, index) => (
        <span
          key={index}
          data-state={statesIn(cell).at(-1)}
          title={`From ${formatBytes(index * cell_bytes)}. ${describe(cell)}`}
        />
      ))}
    </div>
    <ul class="rescue-legend small" aria-label="Legend">
      {STATES.filter((state) => bytes[state] > 0 || ALWAYS_IN_LEGEND.includes(state)).map((state) => (
        <li key={state}>
          <span data-state={state} /> {LABELS[state]} <span class="muted figures">{formatBytes(bytes[state])}</span>
        </li>
      ))}
    </ul>
  </div>
));

/** Until the rescue is `completed`, a retry may yet read them. */
export function BadRanges({ map, lost }: { map: RescueOverview; lost: boolean }) {
  const { bad_ranges, bad_range_count: count, sector_bytes } = map;
  const ranges = lost ? counted(count, 'lost range') : `${counted(count, 'bad range')} so far`;
  const cut = count > LISTED_RANGES ? ` (the first ${LISTED_RANGES}; the mapfile has them all)` : '';
  return (
    <Places
      title={`${ranges}, by byte offset${cut}`}
      tone="bad"
      places={bad_ranges.slice(0, LISTED_RANGES).map(({ offset, length }) => ({
        offset,
        text: `${counted(length / sector_bytes, 'sector')} from LBA ${formatNumber(offset / sector_bytes)}`,
      }))}
    />
  );
}
