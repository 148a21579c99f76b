import pLimit from 'p-limit';
import type { Job } from '../../domain/job/job.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { workflowIdFor } from '../../domain/job/workflow-contract.ts';
import type { Store } from '../../store/store.ts';
import type { Engine } from '../dependencies.ts';
import { endJob } from '../ending.ts';
import { asRefusal, freeIdForStart } from '../runs/workflow-id.ts';
import { type Assessment, assess, obstacleFor, openJob } from './admission.ts';
import { lockOfHost } from './locks.ts';
import type { Order } from './order.ts';
import { createSurvey, type Found, type Obstacle, type Survey } from './survey.ts';

const PARALLEL_PROBES = 8;

/** Starts a workflow and opens a job for each drive, or for none. `inputFor` gives the workflow's input. */
export async function startJobs(
  engine: Engine,
  names: string[],
  order: Order,
  inputFor: (assessed: Assessment) => unknown,
  survey = createSurvey(engine, order.stages),
): Promise<Job[]> {
  const named = await findAll(survey, names);
  const workflowId = (drive: { id: string }) => workflowIdFor(order.kind, drive.id);
  const keys = [...named.values()].flatMap((found) =>
    'drive' in found ? [workflowId(found.drive), lockOfHost(found.host.id)] : [],
  );
  // The workflows' first activity waits its turn too, and so finds its job made, or cancelled with the rest.
  // Where the reply to a start is lost it finds none, and refuses its run.
  return engine.oneStartAtATime(keys, async () => {
    const accepted = await assessAll(engine.store, named, order);
    const jobs: Job[] = [];
    try {
      await Promise.all(accepted.map(({ drive }) => freeIdForStart(engine, workflowId(drive))));
      for (const assessed of accepted) {
        const runId = await engine.workflows.start(order.kind, assessed.drive.id, [inputFor(assessed)]);
        jobs.push(await openJob(engine.store, runId, assessed, order));
      }
      return jobs;
    } catch (error) {
      await Promise.all(jobs.map(({ id }) => endJob(engine, id, { state: 'cancelled' })));
      throw asRefusal(error);
    }
  });
}

/** By drive id. Several names can lead to one drive, which is started once. */
async function findAll(survey: Survey, names: string[]): Promise<Map<string, Found | Obstacle>> {
  const entries = names.map(async (name) => {
    const found = await survey.find(await survey.hostOf(name), name);
    return ['drive' in found ? found.drive.id : name, found] as const;
  });
  return new Map(await Promise.all(entries));
}

async function assessAll(store: Store, named: Map<string, Found | Obstacle>, order: Order): Promise<Assessment[]> {
  const results = await pLimit(PARALLEL_PROBES).map(named, async ([drive_id, found]) => {
    const obstacle = obstacleFor(store, drive_id, order);
    if (obstacle) return { drive_id, ...obstacle };
    if (!('drive' in found)) return { drive_id, ...found };
    const assessment = await assess(store, found, order);
    if ('reason' in assessment) return { drive_id, ...assessment };
    const { objection } = assessment;
    return objection ? { drive_id, reason: objection.reason, message: objection.text } : assessment;
  });
  const refused = results.filter((result) => 'reason' in result);
  if (refused.length === 0) return results.filter((result) => 'drive' in result);

  // A cause may name only a serial, or a rescue's target.
  const causes = refused.map(({ drive_id, reason, message }) => {
    const subject = message.includes(drive_id) ? '' : ` (${order.rescue ? 'rescuing ' : ''}${drive_id})`;
    return `${reason}${subject}: ${message}`;
  });
  throw new Refusal('conflict', 'start_refused', `Nothing was started. ${causes.join(' ')}`, refused);
}
