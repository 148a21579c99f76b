import { useMemo } from 'preact/hooks';
import type { DriveDetail } from '../../api/schemas/drive.ts';
import { formatNumber } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import type { DriveHistory, Reading } from '../../domain/smart/history.ts';
import { heatScale, Plot, spanOf } from '../job/job-plots.tsx';
import { useNow } from '../lib/live.ts';
import { setQuery, useQuery } from '../lib/router.ts';
import { DAY_MS, formatDate, formatDateTime } from '../lib/time.ts';
import { FilterSelect } from '../ui/filter-select.tsx';
import { Card, Empty } from '../ui/layout.tsx';
import { countersThatMoved, heatIn, type Period, secondsOf, withGaps } from './series.ts';
import { MarkLegend, marksOf, type TestMark } from './test-marks.tsx';

const RANGES = [
  { id: '', label: 'All time' },
  { id: 'year', label: 'Last 12 months', days: 365 },
  { id: 'month', label: 'Last 30 days', days: 30 },
  { id: 'week', label: 'Last 7 days', days: 7 },
  { id: 'day', label: 'Last 24 hours', days: 1 },
];

interface PlotsProps {
  readings: Reading[];
  period: Period;
  marks: TestMark[];
}

function Heat({ drive, readings, period, marks }: PlotsProps & { drive: DriveDetail }) {
  const { points, span, count } = useMemo(() => {
    const heat = heatIn(readings, period);
    return { points: withGaps(heat), span: spanOf(heat.map(([, celsius]) => celsius)), count: heat.length };
  }, [readings, period]);
  const note = count > 0 && `Lowest ${span[0]} °C, highest ${span[1]} °C. Old readings are thinned to their peaks.`;
  return (
    <Card title="Temperature" note={note}>
      {count < 2 ? (
        <Empty title="Too few readings to plot">The drive is read while it is connected and awake.</Empty>
      ) : (
        <>
          <Plot
            description={`Temperature. ${note}`}
            points={points}
            x={{ label: 'Time', period }}
            marks={marks}
            {...heatScale(drive, span)}
          />
          <MarkLegend marks={marks} />
        </>
      )}
    </Card>
  );
}

function Counters({ readings, period, marks }: PlotsProps) {
  const moved = useMemo(() => countersThatMoved(readings, period), [readings, period]);
  if (moved.length === 0)
    return <p class="card muted">No counter moved in this time. One that does gets a plot here.</p>;
  return (
    <>
      {moved.map(({ key, label, points, first, lastChange: [at, count] }) => {
        const [lowest, highest] = spanOf(points.map(([, value]) => value));
        // Even under 0, so that the line stays clear of the self-tests' ticks.
        const margin = (highest - lowest) / 7;
        const note = `From ${formatNumber(first[1])} to ${formatNumber(count)}. It last moved on ${formatDateTime(at * 1000)}.`;
        return (
          <Card key={key} title={label} note={note}>
            <Plot
              description={`${label}. ${note}`}
              points={points}
              x={{ label: 'Time', period }}
              y={{ label: 'Count', range: [lowest - margin, highest + margin], count: true }}
              marks={marks}
            />
          </Card>
        );
      })}
    </>
  );
}

export function LifePlots({ drive, history, jobs }: { drive: DriveDetail; history: DriveHistory; jobs: Job[] }) {
  const { readings, more } = history;
  const asked = useQuery('range');
  const range = RANGES.find(({ id }) => id === asked);
  const now = useNow();
  // It moves on with the data and not with the clock, which would draw the plots anew under the pointer.
  const period = useMemo((): Period => {
    const times = [readings.at(-1)?.at, jobs[0]?.finished_at].flatMap((time) => (time ? secondsOf(time) : []));
    const end = Math.max(...times, drive.present || range?.days ? now / 1000 : 0);
    return [range?.days ? end - (range.days * DAY_MS) / 1000 : secondsOf(readings[0]?.at ?? ''), end];
  }, [readings, jobs, range]);
  const marks = useMemo(() => marksOf(jobs, period), [jobs, period]);

  if (!readings[0]) {
    return (
      <Card title="Over time">
        <Empty title="No readings yet">
          Its heat and its counters are kept from the first time that it is read. A sleeping drive is left asleep.
        </Empty>
      </Card>
    );
  }
  return (
    <>
      <div class="heading">
        <p class="muted">
          {more ? 'It has too many readings to plot. These are the ones' : 'Readings'} since{' '}
          {formatDate(readings[0].at)}
        </p>
        <div class="time-range">
          <FilterSelect
            label="Time range"
            value={range?.id ?? ''}
            options={RANGES.map(({ id, label }) => [id, label])}
            onChange={(id) => setQuery({ range: id })}
          />
        </div>
      </div>
      <Heat drive={drive} readings={readings} period={period} marks={marks} />
      <Counters readings={readings} period={period} marks={marks} />
    </>
  );
}
