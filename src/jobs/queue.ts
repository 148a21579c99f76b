import type { PoolTest } from '../store/drive-overview.ts';
import type { OpenJob } from '../store/jobs.ts';
import { now } from '../store/sql.ts';
import type { JobDependencies } from './dependencies.ts';

/** The scheduled long tests that wait for another in their pool, each with the words for that. A person's never waits. */
export function waitingForPool({ store }: JobDependencies, open: OpenJob[]): (PoolTest & { why: string })[] {
  const mayWait = (job: OpenJob | PoolTest) => job.schedule_id !== null && job.state === 'queued';
  if (!open.some(mayWait)) return [];
  const tests = store.overview.poolTests();
  const turns = new Map<string, PoolTest>();
  return [...tests.filter(({ started_at }) => started_at), ...tests.filter(mayWait)].flatMap((test) => {
    const pool = JSON.stringify([test.host_id, test.pool]);
    const first = turns.get(pool);
    if (!first) turns.set(pool, test);
    if (!first || !mayWait(test)) return [];
    return {
      ...test,
      why: `Waiting for its turn in the pool ${test.pool}, where ${first.devname} has a long self-test`,
    };
  });
}

/**
 * The queued jobs whose turn it is. A slot is nothing but an open burn-in of that host that has started, so none can
 * leak. One that is held before it has started is passed over, and keeps its place.
 */
export function nextInQueue<Open extends OpenJob>(
  dependencies: JobDependencies,
  open: Open[],
  inPools = waitingForPool(dependencies, open),
): Open[] {
  const waiting = new Set(inPools.map(({ id }) => id));
  const free = new Map(
    dependencies.hosts.list().map(({ id, settings }) => [id, settings.current().max_parallel_burnins]),
  );
  function take({ host_id }: Open): boolean {
    const left = free.get(host_id) ?? 0;
    free.set(host_id, left - 1);
    return left > 0;
  }
  for (const job of open) if (job.kind === 'burnin' && job.started_at) take(job);
  return open.filter((job) => job.state === 'queued' && (job.kind === 'burnin' ? take(job) : !waiting.has(job.id)));
}

/** Whether the job has left the queue. */
export function takeSlot(dependencies: JobDependencies, jobId: number): boolean {
  const { store } = dependencies;
  const { host_id, started_at, finished_at } = store.jobs.require(jobId);
  if (started_at || finished_at) return true;
  if (!nextInQueue(dependencies, store.jobs.openInBrief(host_id)).some(({ id }) => id === jobId)) return false;
  return store.jobs.update(jobId, { state: 'running', status_text: null, started_at: now() });
}
