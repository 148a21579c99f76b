import pLimit from 'p-limit';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { type Assessment, assess, findOrdered, type Order, obstacleFor, openJob, surveyHost } from './admission.ts';
import type { Engine } from './dependencies.ts';
import { endJob } from './ending.ts';
import { asRefusal, freeIdForStart } from './workflow-id.ts';

const PARALLEL_PROBES = 8;

/** Starts a workflow and opens a job for each drive, or for none. `inputFor` gives the workflow's input. */
export function startJobs(
  engine: Engine,
  names: string[],
  order: Order,
  inputFor: (assessed: Assessment) => unknown,
): Promise<Job[]> {
  // The workflows' first activity waits its turn too, and so finds its job made, or cancelled with the rest.
  // Where the reply to a start is lost it finds none, and refuses its run.
  return engine.oneStartAtATime(async () => {
    const accepted = await assessAll(engine, names, order);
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

async function assessAll(engine: Engine, names: string[], order: Order): Promise<Assessment[]> {
  const { store } = engine;
  const { drives, missingTool } = await surveyHost(engine, order);
  // Several names can lead to one drive, which is started once.
  const named = new Map(
    names.map((name) => {
      const found = findOrdered(store, drives, name, order);
      return ['id' in found ? found.id : name, found];
    }),
  );
  const results = await pLimit(PARALLEL_PROBES).map(named, async ([drive_id, found]) => {
    const obstacle = obstacleFor(store, drive_id, order);
    if (obstacle) return { drive_id, ...obstacle };
    if (!('id' in found)) return { drive_id, ...found };
    const assessment = await assess(engine, found, order, missingTool);
    const { objection } = assessment;
    return objection ? { drive_id, reason: objection.reason, message: objection.text } : assessment;
  });
  const refused = results.filter((result) => 'reason' in result);
  if (refused.length === 0) return results.filter((result) => 'drive' in result);

  const message = `Nothing was started. ${refused.map(({ reason, message }) => `${reason}: ${message}`).join(' ')}`;
  throw new Refusal('conflict', 'start_refused', message, refused);
}
