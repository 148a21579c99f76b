import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { secondsLeft } from '../../domain/job/progress.ts';
import type { Host } from '../hosts/hosts.ts';
import { groupBy } from '../lib/group-by.ts';
import { openBurnIn } from './standing.ts';

interface Work {
  /** The drive's. */
  id: string;
  host_id: string;
  milliseconds: number;
}

function millisecondsLeft(job: Job, drive: Drive, now: number): number {
  if (job.eta_at && job.state === 'running') return Math.max(0, Date.parse(job.eta_at) - now);
  return secondsLeft(job.stages, { ...job, self_test_minutes: drive.self_test_minutes }, null) * 1000;
}

/** When each open burn-in should end, by drive id, as each host's queue drains. `planned` ones join their queues. */
export function forecast(drives: Drive[], hosts: Host[], now: number, planned: Work[] = []): Map<string, number> {
  const open = drives
    .flatMap((drive) => {
      const job = openBurnIn(drive);
      return job ? { id: drive.id, host_id: job.host_id, job, milliseconds: millisecondsLeft(job, drive, now) } : [];
    })
    .sort((a, b) => a.job.id - b.job.id);
  const begun = open.filter(({ job }) => job.started_at !== null);
  const queued = open.filter(({ job }) => job.state === 'queued');
  // One that is held before it has begun has no slot, and the others pass it.
  const held = open.filter(({ job }) => job.started_at === null && job.state !== 'queued');
  const ends = new Map(begun.map(({ id, milliseconds }) => [id, now + milliseconds]));

  const begunOn = groupBy(begun, ({ host_id }) => host_id);
  for (const [hostId, queue] of groupBy([...queued, ...planned, ...held], ({ host_id }) => host_id)) {
    const slots = hosts.find(({ id }) => id === hostId)?.max_parallel_burnins ?? 1;
    // When each taken slot comes free, the soonest last. With more jobs than slots, the first to end free none.
    const freeAt = (begunOn.get(hostId) ?? []).map(({ milliseconds }) => now + milliseconds);
    for (const { id, milliseconds } of queue) {
      freeAt.sort((a, b) => b - a).splice(slots);
      const end = (freeAt[slots - 1] ?? now) + milliseconds;
      freeAt.push(end);
      ends.set(id, end);
    }
  }
  return ends;
}
