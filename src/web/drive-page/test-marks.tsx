import { formatNumber } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import type { PlotMark } from '../job/plot-marks.ts';
import { groupBy } from '../lib/group-by.ts';
import { jobLook, selfTestTypeOf } from '../lib/labels.ts';
import { type Period, secondsOf } from './series.ts';
import '../ui/legend.css';

type Look = Pick<PlotMark, 'shape' | 'tone'> & { label: string };
export type TestMark = PlotMark & Look;

/** Hundreds of self-tests pass in a drive's life, so those are small, and only the others cross the plot. */
function lookOf(job: Job): Look | null {
  const { label, tone } = jobLook(job);
  const result = label.toLowerCase();
  if (job.kind === 'rescue') return { shape: 'band', tone, label: `Rescue, ${result}` };
  if (job.kind === 'burnin') {
    if (job.writes) return { shape: 'band', tone, label: `Burn-in, ${result}` };
    return { shape: 'band', tone, label: job.state === 'passed' ? label : `Read-only test, ${result}` };
  }
  if (job.state === 'failed' || job.state === 'unknown') return { shape: 'line', tone, label: `Self-test, ${result}` };
  if (job.state !== 'passed') return null;
  return selfTestTypeOf(job) === 'long'
    ? { shape: 'tall-tick', tone: 'neutral', label: 'Long self-test, passed' }
    : { shape: 'tick', tone: 'neutral', label: 'Short self-test, passed' };
}

export function marksOf(jobs: Job[], [start, end]: Period): TestMark[] {
  return jobs
    .flatMap((job) => {
      const look = lookOf(job);
      if (!look || !job.started_at) return [];
      const to = job.finished_at ? secondsOf(job.finished_at) : end;
      // A self-test is marked where it gave its result, which can be days after it began to wait.
      const from = look.shape === 'band' ? secondsOf(job.started_at) : to;
      return to >= start ? { ...look, from, to } : [];
    })
    .sort((a, b) => a.from - b.from);
}

export function MarkLegend({ marks }: { marks: TestMark[] }) {
  if (marks.length === 0) return null;
  return (
    <ul class="legend mark-legend muted small" aria-label="Marked tests">
      {[...groupBy(marks, ({ label }) => label)].map(([label, alike]) => (
        <li key={label} data-tone={alike[0]?.tone} data-shape={alike[0]?.shape}>
          {label} ({formatNumber(alike.length)})
        </li>
      ))}
    </ul>
  );
}
