import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { secondsLeft } from '../../domain/job/progress.ts';
import { openBurnIn } from './standing.ts';

function millisecondsLeft(job: Job, drive: Drive, now: number): number {
  if (job.eta_at && job.state === 'running') return Math.max(0, Date.parse(job.eta_at) - now);
  return secondsLeft(job.stages, { ...job, self_test_minutes: drive.self_test_minutes }, null) * 1000;
}

/** When each open burn-in should end, by drive id, as the queue drains into the slots. `planned` ones join its end. */
export function forecast(
  drives: Drive[],
  slots: number,
  now: number,
  planned: { id: string; milliseconds: number }[] = [],
): Map<string, number> {
  const open = drives
    .flatMap((drive) => {
      const job = openBurnIn(drive);
      return job ? { id: drive.id, job, milliseconds: millisecondsLeft(job, drive, now) } : [];
    })
    .sort((a, b) => a.job.id - b.job.id);
  const begun = open.filter(({ job }) => job.started_at !== null);
  const queued = open.filter(({ job }) => job.state === 'queued');
  // One that is held before it has begun has no slot, and the others pass it.
  const held = open.filter(({ job }) => job.started_at === null && job.state !== 'queued');
  const ends = new Map(begun.map(({ id, milliseconds }) => [id, now + milliseconds]));

  for (const { id, milliseconds } of [...queued, ...planned, ...held]) {
    const slotFreeAt = [...ends.values()].sort((a, b) => b - a)[slots - 1] ?? now;
    ends.set(id, slotFreeAt + milliseconds);
  }
  return ends;
}
