import { setTimeout as sleep } from 'node:timers/promises';
import { WorkflowExecutionAlreadyStartedError } from '@temporalio/client';
import { messageOf } from '../../domain/format.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { SIGNALS, WORKFLOW_TYPES } from '../../domain/job/workflow-contract.ts';
import { StartupError } from '../../process/startup-error.ts';
import { isStoreError } from '../../store/database.ts';
import { bansItsDrive, shownJob } from '../../store/shown-job.ts';
import type { Engine } from '../dependencies.ts';

const CLOSING_TRIES = 100;
const OVERDUE_TRIES = 90;
const CLOSING_PAUSE_MS = 200;
const HANDOVER_TRIES = 200;
const HANDOVER_PAUSE_MS = 5;

/**
 * Tells the workflow under this id to close, if its job has ended. `taken`: it belongs to a job that is open, or yet to be made.
 * One whose task fails is terminated only once `isOverdue`, as that takes the result from whoever waits for it.
 */
export async function nudgeToClose(
  { workflows, tenancy, store, log }: Engine,
  workflowId: string,
  toldRuns: Set<string>,
  isOverdue: boolean,
): Promise<'free' | 'closing' | 'taken'> {
  const run = await workflows.open(workflowId);
  if (!run) return 'free';
  if (tenancy.ownerOf(run) === 'other') return 'taken';
  const quarantined = run.type === WORKFLOW_TYPES.quarantine;
  if (!quarantined && !store.jobs.byRun(run.firstRunId)?.finished_at) return 'taken';
  if (workflows.isOnOtherQueue(run) || (run.taskFails && isOverdue))
    await workflows.terminate(run, 'It was stuck, and its job has ended.');
  // A signal that meets a run as it closes makes it try again, and Temporal refuses the next. So each run is told once.
  else if (workflows.canHear(run) && !toldRuns.has(run.runId)) {
    await workflows
      .signalRun(run, quarantined ? SIGNALS.wake : SIGNALS.cancel)
      .then(() => toldRuns.add(run.runId))
      .catch((error) => log.debug(`Could not tell ${run.workflowId} to close yet: ${messageOf(error)}`));
  }
  return 'closing';
}

/** The drive's last run may still be closing: its job ends a moment before it does. */
export async function awaitFreeId(engine: Engine, workflowId: string): Promise<void> {
  const toldRuns = new Set<string>();
  for (let tries = 0; tries < CLOSING_TRIES; tries++) {
    const id = await nudgeToClose(engine, workflowId, toldRuns, tries >= OVERDUE_TRIES);
    if (id === 'free') return;
    if (id === 'taken') break;
    await sleep(CLOSING_PAUSE_MS);
  }
  throw alreadyRunning(workflowId);
}

/** Only within `oneStartAtATime`, where a run that this app started, and that has no job, will never get one. */
export async function freeIdForStart(engine: Engine, workflowId: string): Promise<void> {
  const { workflows, tenancy, store } = engine;
  await tenancy.claim();
  const run = await workflows.open(workflowId);
  if (!run) return;
  if (run.app === tenancy.app && !store.jobs.byRun(run.firstRunId))
    await workflows.terminate(run, 'It has no job, and the drive is started anew.');
  await awaitFreeId(engine, workflowId);
}

/** Starts a banned drive's quarantine, so that `reset` has somewhere to go. False while another run holds the id. */
export async function openQuarantine({ store, workflows }: Engine, driveId: string): Promise<boolean> {
  const drive = store.drives.get(driveId);
  const job = drive && shownJob(store, drive);
  if (!job || !bansItsDrive(store, job)) return true;
  return workflows.startQuarantine(job).then(
    () => true,
    (error) => (error instanceof WorkflowExecutionAlreadyStartedError ? false : Promise.reject(error)),
  );
}

/**
 * For a run that is about to close. Temporal can't pass an id from one workflow to the next, so this keeps asking, to
 * be there before whoever has waited for the result sends `reset`. What it doesn't manage, the reconciler does.
 */
export function handOverToQuarantine(engine: Engine, driveId: string): void {
  async function keepAsking(): Promise<void> {
    for (let tries = 0; tries < HANDOVER_TRIES && !(await openQuarantine(engine, driveId)); tries++)
      await sleep(HANDOVER_PAUSE_MS, undefined, { ref: false });
  }
  keepAsking().catch((error) => engine.log.debug(`${driveId} gets its quarantine later: ${messageOf(error)}`));
}

const alreadyRunning = (workflowId: string) =>
  new Refusal(
    'conflict',
    'start_refused',
    `Nothing was started. The workflow ${workflowId} is already running. Wait for it, or cancel it.`,
  );

/** For what goes wrong while a workflow is started. */
export function asRefusal(error: unknown): unknown {
  if (error instanceof Refusal || isStoreError(error)) return error;
  if (error instanceof WorkflowExecutionAlreadyStartedError) return alreadyRunning(error.workflowId);
  const cause =
    error instanceof StartupError
      ? error.message
      : `Temporal can't be reached (${messageOf(error)}). Try again when it is back.`;
  return new Refusal('unavailable', 'temporal_unavailable', `Nothing was started. ${cause}`);
}
