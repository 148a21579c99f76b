import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { messageOf } from '../domain/format.ts';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { SIGNALS, WORKFLOW_TYPES, workflowIdOf } from '../domain/job/workflow-contract.ts';
import { type Assessment, assess, noSuchDrive, type Order, obstacleFor, openJob, surveyHost } from './admission.ts';
import type { Engine } from './dependencies.ts';
import { endJob } from './ending.ts';

const PARALLEL_PROBES = 8;
const CLOSING_TRIES = 100;
const CLOSING_PAUSE_MS = 200;

/** Starts a workflow and opens a job for each drive, or for none. `inputFor` gives the workflow's input. */
export function startJobs(
  engine: Engine,
  driveIds: string[],
  order: Order,
  inputFor: (assessed: Assessment) => unknown,
): Promise<Job[]> {
  // The workflows' first activity waits its turn too, and so finds its job made, or cancelled with the rest.
  return engine.oneStartAtATime(async () => {
    const accepted = await assessAll(engine, [...new Set(driveIds)], order);
    const jobs: Job[] = [];
    try {
      await Promise.all(accepted.map(({ drive }) => awaitFreeId(engine, drive.id)));
      for (const assessed of accepted) {
        const { firstExecutionRunId } = await engine.workflows.start(WORKFLOW_TYPES[order.kind], {
          workflowId: workflowIdOf(assessed.drive.id),
          taskQueue: engine.settings.current().temporal_task_queue,
          args: [inputFor(assessed)],
          staticSummary: order.kind === 'burnin' ? 'Burn-in' : 'Self-test',
        });
        jobs.push(openJob(engine.store, firstExecutionRunId, assessed, order));
      }
      return jobs;
    } catch (error) {
      await Promise.all(jobs.map(({ id }) => endJob(engine, id, { state: 'cancelled' })));
      throw asRefusal(error);
    }
  });
}

async function assessAll(engine: Engine, driveIds: string[], order: Order): Promise<Assessment[]> {
  const { drives, missingTool } = await surveyHost(engine, order);
  const refused: Refusal['drives'] = [];
  const assessed = await pLimit(PARALLEL_PROBES).map(driveIds, async (drive_id) => {
    const drive = drives.find(({ id }) => id === drive_id);
    const absent = engine.store.drives.get(drive_id)
      ? { reason: 'DRIVE MISSING', message: `${drive_id} is not attached to the host. Plug it in.` }
      : { reason: 'NO SUCH DRIVE', message: noSuchDrive(drive_id) };
    const obstacle = obstacleFor(engine.store, drive_id);
    if (obstacle || !drive) return void refused.push({ drive_id, ...(obstacle ?? absent) });
    const assessment = await assess(engine, drive, order, missingTool);
    const { objection } = assessment;
    if (objection) refused.push({ drive_id, reason: objection.reason, message: objection.text });
    return assessment;
  });
  if (refused.length === 0) return assessed.flatMap((each) => each ?? []);

  refused.sort((a, b) => driveIds.indexOf(a.drive_id) - driveIds.indexOf(b.drive_id));
  const message = `Nothing was started. ${refused.map(({ reason, message }) => `${reason}: ${message}`).join(' ')}`;
  throw new Refusal('conflict', 'start_refused', message, refused);
}

/** Tells the drive's workflow to close, if its job has ended. `taken`: it belongs to a job that is open, or yet to be made. */
export async function nudgeToClose(
  { workflows, store, log }: Engine,
  driveId: string,
  toldRuns: Set<string>,
): Promise<'free' | 'closing' | 'taken'> {
  const workflowId = workflowIdOf(driveId);
  const run = await workflows.describe(workflowId);
  if (!run) return 'free';
  const quarantined = run.type === WORKFLOW_TYPES.quarantine;
  if (!quarantined && !store.jobs.byRun(run.firstRunId)?.finished_at) return 'taken';
  // A signal that meets a run as it closes makes it try again, and Temporal refuses the next. So each run is told once.
  if (!toldRuns.has(run.runId)) {
    await workflows
      .signalRun(workflowId, run.runId, quarantined ? SIGNALS.wake : SIGNALS.cancel)
      .then(() => toldRuns.add(run.runId))
      .catch((error) => log.debug(`Could not tell ${workflowId} to close yet: ${messageOf(error)}`));
  }
  return 'closing';
}

/** The drive's last run may still be closing: its job ends a moment before it does. */
export async function awaitFreeId(engine: Engine, driveId: string): Promise<void> {
  const toldRuns = new Set<string>();
  for (let tries = 0; tries < CLOSING_TRIES; tries++) {
    const id = await nudgeToClose(engine, driveId, toldRuns);
    if (id === 'free') return;
    if (id === 'taken') break;
    await sleep(CLOSING_PAUSE_MS);
  }
  throw alreadyRunning(workflowIdOf(driveId));
}

const alreadyRunning = (workflowId: string) =>
  new Refusal(
    'conflict',
    'start_refused',
    `Nothing was started. The workflow ${workflowId} is already running. Wait for it, or cancel it.`,
  );

function asRefusal(error: unknown): unknown {
  if (error instanceof Refusal || (error instanceof Error && error.name === 'SqliteError')) return error;
  if (error instanceof Error && 'workflowId' in error) return alreadyRunning(String(error.workflowId));
  return new Refusal(
    'unavailable',
    'temporal_unavailable',
    `Temporal can't be reached (${messageOf(error)}). Try again when it is back.`,
  );
}
