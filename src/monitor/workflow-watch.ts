import { NamespaceNotFoundError } from '@temporalio/common';
import { formatDuration, messageOf } from '../domain/format.ts';
import { SIGNALS } from '../domain/job/workflow-contract.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { endJob, terminated, wasTerminated } from '../jobs/ending.ts';
import { isStranded, strand, unstrand } from '../jobs/holds.ts';
import { nextInQueue } from '../jobs/queue.ts';
import type { Run } from '../jobs/runs/runs.ts';
import { endingFact } from '../store/facts.ts';
import type { OpenJob } from '../store/jobs.ts';

// Longer than any restart should hold a job up.
export const PATIENCE_MS = 120_000;
const TASK_ARRIVES_MS = 20_000;
// Each look is a call to Temporal. So with more jobs than this, those at work are left out of most rounds.
const UNPACED_JOBS = 120;
const AT_WORK_EVERY_MS = 40_000;
const MAX_FAILURE_LENGTH = 300;
const RESUME = 'resume the job to go on under a new workflow';

/** `sure`: it is no passing state, so nothing is gained by waiting. */
interface Trouble {
  sure: boolean;
  cause(): string | Promise<string>;
}

/** Holds each open job whose workflow can't do its work, and lets it go on when it can. Returns one round of that. */
export function createWorkflowWatch(engine: Engine): () => Promise<void> {
  const { store, settings, workflows, attempts, log } = engine;
  const { temporal_namespace: namespace, temporal_task_queue: taskQueue } = settings.current();
  const troubledSince = new Map<number, number>();
  let patienceMs = PATIENCE_MS;
  let lookedAtAll = Number.NEGATIVE_INFINITY;

  const troubledForMs = ({ id }: OpenJob) => Date.now() - (troubledSince.get(id) ?? Date.now());
  const isNeglected = (job: OpenJob, due: OpenJob[]) =>
    job.started_at ? !attempts.isAtWork(job.id) : due.some(({ id }) => id === job.id);

  function troubleWith(job: OpenJob, run: Run | undefined, due: OpenJob[]): Trouble | undefined {
    const sure = (cause: string) => ({ sure: true, cause: () => cause });
    if (!run)
      return sure(
        `Its workflow can't be found in Temporal's namespace ${namespace}. Check TEMPORAL_ADDRESS and TEMPORAL_NAMESPACE: it goes on when its workflow is back. If that is lost, ${RESUME}.`,
      );
    if (run.status !== 'RUNNING')
      return sure(`Its workflow has closed as ${run.status}, though the job has not ended. Cancel it, or ${RESUME}.`);
    if (workflows.isOnOtherQueue(run))
      return sure(
        `Its workflow is on the task queue ${run.taskQueue}, and the app on ${taskQueue}. Set TEMPORAL_TASK_QUEUE back, or ${RESUME}.`,
      );
    if (run.taskFails) {
      const cause = async () => {
        const failure = (await workflows.taskFailure(run))?.slice(0, MAX_FAILURE_LENGTH) ?? 'it times out';
        return `Its workflow's task keeps failing (${failure}). Temporal Web has the details. Mend that, or ${RESUME}.`;
      };
      return { sure: false, cause };
    }
    if (!isNeglected(job, due)) return undefined;
    const idle = `Temporal has given it no work for ${formatDuration(patienceMs / 1000)}`;
    return { sure: false, cause: () => `${idle}. Look at its workflow in Temporal Web, or ${RESUME}.` };
  }

  async function judge(job: OpenJob, trouble: Trouble | undefined): Promise<void> {
    if (!trouble || trouble.sure) troubledSince.delete(job.id);
    else if (!troubledSince.has(job.id)) troubledSince.set(job.id, Date.now());
    if (!trouble) unstrand(engine, job.id);
    else if (trouble.sure || troubledForMs(job) >= patienceMs) strand(engine, job.id, await trouble.cause());
  }

  async function prod(job: OpenJob, run: Run): Promise<void> {
    // One that is back can be behind its job, and still wait for the slot that the job has.
    if (job.started_at && run.waitsForSignal) await workflows.signalRun(run, SIGNALS.wake);
    await workflows.retryAbandoned(run, troubledForMs(job) > TASK_ARRIVES_MS);
  }

  async function look(job: OpenJob, due: OpenJob[]): Promise<void> {
    const runs = store.jobs.runsOf(job.id).length;
    const run = await workflows.runOf(job);
    // Meanwhile it may have been resumed, or have begun to end.
    if (store.jobs.runsOf(job.id).length > runs || store.facts.get(job.id, endingFact)) return;
    const later = (error: unknown) => log.debug(`Job ${job.id} is looked at again later: ${messageOf(error)}`);
    if (wasTerminated(store, job, run)) return void endJob(engine, job.id, terminated(job)).catch(later);
    if (run?.status === 'RUNNING' && workflows.canHear(run) && !attempts.isAtWork(job.id))
      await prod(job, run).catch(later);
    await judge(job, troubleWith(job, run, due));
  }

  /** A stage that is at work needs nothing from Temporal until it ends. */
  async function withoutTemporal(job: OpenJob, error: unknown): Promise<void> {
    if (error instanceof NamespaceNotFoundError) return judge(job, troubleWith(job, undefined, []));
    if (!job.started_at || attempts.isAtWork(job.id) || isStranded(engine, job.id)) return;
    const cause = "Temporal doesn't answer. It goes on when Temporal is back; the app's log has the cause.";
    await judge(job, { sure: false, cause: () => cause });
  }

  return async () => {
    const open = store.jobs.openInBrief();
    // Hundreds of jobs that start together wait their turn in Temporal, which is no fault.
    patienceMs = PATIENCE_MS * Math.max(1, Math.ceil(open.length / UNPACED_JOBS));
    const due = nextInQueue(engine, open);
    for (const id of troubledSince.keys()) if (!open.some((job) => job.id === id)) troubledSince.delete(id);
    const all = open.length <= UNPACED_JOBS || performance.now() - lookedAtAll > AT_WORK_EVERY_MS;
    if (all) lookedAtAll = performance.now();
    const isSound = ({ id, needs_resume }: OpenJob) => attempts.isAtWork(id) && !needs_resume && !troubledSince.has(id);
    let failure: unknown;
    for (const job of all ? open : open.filter((each) => !isSound(each))) {
      // Each call to a server that is away takes seconds, so the first stands for all.
      failure ??= await look(job, due).catch((error) => error);
      if (failure) await withoutTemporal(job, failure);
    }
    if (failure) throw failure;
  };
}
