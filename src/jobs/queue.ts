import type { Job } from '../domain/job/job.ts';
import type { OpenJob } from '../store/jobs.ts';
import { now } from '../store/sql.ts';
import type { JobDependencies } from './dependencies.ts';

/**
 * The queued jobs whose turn it is. A slot is nothing but an open burn-in of that host that has started, so none can
 * leak. One that is held before it has started is passed over, and keeps its place.
 */
export function nextInQueue<Open extends OpenJob>({ hosts }: JobDependencies, open: Open[]): Open[] {
  const free = new Map(hosts.list().map(({ id, settings }) => [id, settings.current().max_parallel_burnins]));
  function take({ host_id }: Open): boolean {
    const left = free.get(host_id) ?? 0;
    free.set(host_id, left - 1);
    return left > 0;
  }
  for (const job of open) if (job.kind === 'burnin' && job.started_at) take(job);
  return open.filter((job) => job.state === 'queued' && (job.kind === 'self_test' || take(job)));
}

/** Whether the job has left the queue. */
export function takeSlot(dependencies: JobDependencies, jobId: number): boolean {
  const { store } = dependencies;
  const { host_id, started_at, finished_at } = store.jobs.get(jobId) as Job;
  if (started_at || finished_at) return true;
  if (!nextInQueue(dependencies, store.jobs.openInBrief(host_id)).some(({ id }) => id === jobId)) return false;
  return store.jobs.update(jobId, { state: 'running', status_text: null, started_at: now() });
}
