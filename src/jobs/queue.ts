import type { Job } from '../domain/job/job.ts';
import { now } from '../store/sql.ts';
import type { JobDependencies } from './dependencies.ts';

/**
 * The queued jobs whose turn it is. A slot is nothing but an open burn-in that has started, so none can leak.
 * One that is held before it has started is passed over, and keeps its place.
 */
export function nextInQueue({ settings }: JobDependencies, open: Job[]): Job[] {
  const burnIns = open.filter(({ kind }) => kind === 'burnin');
  const queued = burnIns.filter(({ state }) => state === 'queued');
  const free = settings.current().max_parallel_burnins - burnIns.filter(({ started_at }) => started_at).length;
  return [
    ...queued.slice(0, Math.max(0, free)),
    ...open.filter(({ kind, state }) => kind === 'self_test' && state === 'queued'),
  ];
}

/** Whether the job has left the queue. */
export function takeSlot(dependencies: JobDependencies, jobId: number): boolean {
  const { store } = dependencies;
  const { started_at, finished_at } = store.jobs.get(jobId) as Job;
  if (started_at || finished_at) return true;
  if (!nextInQueue(dependencies, store.jobs.open()).some(({ id }) => id === jobId)) return false;
  return store.jobs.update(jobId, { state: 'running', status_text: null, started_at: now() });
}
