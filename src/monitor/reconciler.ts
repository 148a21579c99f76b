import { messageOf } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import { WORKFLOW_TYPES } from '../domain/job/workflow-contract.ts';
import { cleanUp } from '../jobs/clean-up.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { pollMs } from '../jobs/dependencies.ts';
import { endJob } from '../jobs/ending.ts';
import { nudgeToClose, openQuarantine } from '../jobs/runs/workflow-id.ts';
import { endingFact } from '../store/facts.ts';
import { bansItsDrive } from '../store/shown-job.ts';
import { createLoop } from './loop.ts';
import { createWorkflowWatch, PATIENCE_MS } from './workflow-watch.ts';

const SLOWEST_ROUND_MS = 12_000;
const FASTEST_ROUND_MS = 2000;

/** Mends whatever the store, Temporal and the host disagree on. Each part goes on while another's peer is away. */
export function createReconciler(engine: Engine) {
  const { store, workflows, hosts, log } = engine;
  const watchWorkflows = createWorkflowWatch(engine);
  const settled = new Map<string, string>();
  const toldRuns = new Set<string>();
  const closingSince = new Map<number, number>();
  const underWay = new Set<string>();

  /** Not waited for, as a host that hangs for one job must not hold up the rest. */
  function alongside(what: string, work: () => Promise<unknown>): void {
    if (underWay.has(what)) return;
    underWay.add(what);
    work()
      .catch((error) => log.debug(`Could not ${what}: ${messageOf(error)}`))
      .finally(() => underWay.delete(what));
  }

  /** Whether the drive's workflow id is as it should be. A quarantine that someone terminated is left so. */
  async function settle(job: Job): Promise<boolean> {
    const banned = bansItsDrive(store, job);
    const run = banned ? await workflows.describe(job.workflow_id) : undefined;
    if (run?.type === WORKFLOW_TYPES.quarantine && ['RUNNING', 'TERMINATED'].includes(run.status)) return true;
    const since = closingSince.get(job.id) ?? Date.now();
    const id = await nudgeToClose(engine, job.workflow_id, toldRuns, Date.now() - since > PATIENCE_MS);
    if (id === 'closing') closingSince.set(job.id, since);
    else closingSince.delete(job.id);
    return banned ? id === 'free' && openQuarantine(engine, job.drive_id) : id !== 'closing';
  }

  /** A job can be cancelled, and a drive reset, while Temporal is away. */
  async function settleWorkflows(): Promise<void> {
    for (const { workflow_id, id, reset_through_job } of store.jobs.lastEnded()) {
      const mark = `${id} ${reset_through_job}`;
      const job = settled.get(workflow_id) === mark ? undefined : store.jobs.get(id);
      if (job && (await settle(job))) settled.set(workflow_id, mark);
    }
  }

  async function round(): Promise<void> {
    for (const { id } of store.jobs.openInBrief()) {
      const ending = store.facts.get(id, endingFact);
      if (ending) alongside(`end job ${id}`, () => endJob(engine, id, ending));
    }
    for (const id of store.leftovers.list())
      alongside(`clean up after job ${id}`, () => cleanUp(engine, store.jobs.require(id)));
    alongside('look at the workflows of open jobs', watchWorkflows);
    alongside('settle the workflows of ended jobs', settleWorkflows);
  }

  const everyMs = () => Math.min(SLOWEST_ROUND_MS, Math.max(FASTEST_ROUND_MS, pollMs(engine)));
  const loop = createLoop({ log, purpose: 'reconcile the jobs', everyMs, round });
  hosts.onEach((host) => host.onStatus(loop.soon));
  return loop;
}
