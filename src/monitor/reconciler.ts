import { messageOf } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import { isOpen } from '../domain/job/states.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { pollMs } from '../jobs/dependencies.ts';
import { cleanUp, endJob, TERMINATED } from '../jobs/ending.ts';
import { endingFact } from '../jobs/resume-facts.ts';
import { nudgeToClose } from '../jobs/start.ts';
import { bansItsDrive } from '../store/shown-job.ts';
import { createLoop } from './loop.ts';

const SLOWEST_ROUND_MS = 12_000;
const FASTEST_ROUND_MS = 2000;

/** Mends whatever the store, Temporal and the host disagree on. Each part goes on while another's peer is away. */
export function createReconciler(engine: Engine) {
  const { store, workflows, host, log } = engine;
  const closed = new Map<string, number>();
  const toldRuns = new Set<string>();
  const underWay = new Set<string>();

  /** Not waited for, as a host that hangs for one job must not hold up the rest. */
  function alongside(what: string, work: () => Promise<unknown>): void {
    if (underWay.has(what)) return;
    underWay.add(what);
    work()
      .catch((error) => log.debug(`Could not ${what}: ${messageOf(error)}`))
      .finally(() => underWay.delete(what));
  }

  async function endOrphans(): Promise<void> {
    for (const job of store.jobs.open()) {
      const run = await workflows.describe(job.workflow_id);
      if (run?.firstRunId !== job.run_id) alongside(`end job ${job.id}`, () => endJob(engine, job.id, TERMINATED));
    }
  }

  /** A job can be cancelled, and a drive reset, while Temporal is away. */
  async function closeWorkflows(): Promise<void> {
    for (const { drive_id, id } of store.jobs.latestOfEachDrive()) {
      const job = closed.get(drive_id) === id ? undefined : store.jobs.get(id);
      if (!job || isOpen(job.state) || bansItsDrive(store, job)) continue;
      if ((await nudgeToClose(engine, drive_id, toldRuns)) !== 'closing') closed.set(drive_id, id);
    }
  }

  async function round(): Promise<void> {
    for (const { id } of store.jobs.open()) {
      const ending = store.facts.get(id, endingFact);
      if (ending) alongside(`end job ${id}`, () => endJob(engine, id, ending));
    }
    for (const id of store.leftovers.list())
      alongside(`clean up after job ${id}`, () => cleanUp(engine, store.jobs.get(id) as Job));
    alongside('look for lost workflows', endOrphans);
    alongside('close the workflows of ended jobs', closeWorkflows);
  }

  const everyMs = () => Math.min(SLOWEST_ROUND_MS, Math.max(FASTEST_ROUND_MS, pollMs(engine)));
  const loop = createLoop({ log, purpose: 'reconcile the jobs', everyMs, round });
  host.onStatus(loop.soon);
  return loop;
}
