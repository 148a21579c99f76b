import pLimit from 'p-limit';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { type Assessment, assess, noSuchDrive, type Order, obstacleFor, openJob, surveyHost } from './admission.ts';
import type { Engine } from './dependencies.ts';
import { endJob } from './ending.ts';
import { asRefusal, freeIdForStart } from './workflow-id.ts';

const PARALLEL_PROBES = 8;

/** Starts a workflow and opens a job for each drive, or for none. `inputFor` gives the workflow's input. */
export function startJobs(
  engine: Engine,
  driveIds: string[],
  order: Order,
  inputFor: (assessed: Assessment) => unknown,
): Promise<Job[]> {
  // The workflows' first activity waits its turn too, and so finds its job made, or cancelled with the rest.
  // Where the reply to a start is lost it finds none, and refuses its run.
  return engine.oneStartAtATime(async () => {
    const accepted = await assessAll(engine, [...new Set(driveIds)], order);
    const jobs: Job[] = [];
    try {
      await Promise.all(accepted.map(({ drive }) => freeIdForStart(engine, drive.id)));
      for (const assessed of accepted) {
        const runId = await engine.workflows.start(order.kind, assessed.drive.id, [inputFor(assessed)]);
        jobs.push(openJob(engine.store, runId, assessed, order));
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
    const obstacle = obstacleFor(engine.store, drive_id, order);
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
