import { ApplicationFailure } from '@temporalio/activity';
import { z } from 'zod';
import type { Job, JobKind } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { burnInInputSchema, selfTestInputSchema } from '../domain/job/start.ts';
import { workflowIdFor } from '../domain/job/workflow-contract.ts';
import { rescueRequestSchema } from '../domain/rescue/start.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { endJob, terminated, wasTerminated } from '../jobs/ending.ts';
import { handOverToQuarantine } from '../jobs/runs/workflow-id.ts';
import { assess, obstacleFor, openJob } from '../jobs/start/admission.ts';
import { lockOfHost } from '../jobs/start/locks.ts';
import { burnInOrder, type Order, rescueOrder, selfTestOrder } from '../jobs/start/order.ts';
import { createSurvey } from '../jobs/start/survey.ts';
import type { Store } from '../store/store.ts';

// A start waits in Temporal while the app is off, and by then the drive may hold data that its sender never saw.
const ERASE_HOLDS_MS = 10 * 60_000;
const MAX_MESSAGE_LENGTH = 1000;

/** A workflow that asks for its job. */
export interface Application {
  kind: JobKind;
  input: unknown;
  first_run_id: string;
  started_at: number;
  /** The app made this start itself, and so has made its job, unless it reported the start as failed. */
  by_app?: boolean;
}

const refusal = (type: string, message: string, ...details: unknown[]) =>
  ApplicationFailure.nonRetryable(message.slice(0, MAX_MESSAGE_LENGTH), type, ...details);

function parse<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw refusal('BAD INPUT', `The input is not valid. ${z.prettifyError(result.error).replace(/\s*\n\s*/g, ' ')}`);
}

function orderOf(store: Store, { kind, input }: Application): { name: string; asked: Order } {
  if (kind === 'self_test') {
    const { drive_id, type, operator } = parse(selfTestInputSchema, input);
    return { name: drive_id, asked: selfTestOrder(type, operator) };
  }
  if (kind === 'rescue') {
    const request = parse(rescueRequestSchema, input);
    return { name: request.source_id, asked: rescueOrder(request) };
  }
  const start = parse(burnInInputSchema, input);
  return { name: start.drive_id, asked: burnInOrder(store, start, [start.confirm_serial ?? '']) };
}

function withoutConsentToErase({ rescue, ...order }: Order): Order {
  return { ...order, erase_existing_data: false, rescue: rescue && { ...rescue, erase_existing_data: false } };
}

/** Finds the job that a start over HTTP has made, or makes it by the same rules. One that the guard refuses has ended. */
export async function admit(
  engine: Engine,
  application: Application,
  run: { workflowId: string; runId: string },
): Promise<Job> {
  const { store, workflows } = engine;
  const { first_run_id } = application;
  const made = () => store.jobs.byRun(first_run_id);
  const madeByApp = await engine.oneStartAtATime([run.workflowId], async () => made());
  if (madeByApp) return madeByApp;
  if (application.by_app)
    throw refusal('NOT CONFIRMED', 'The app reported this start as failed, so it does nothing. Start the drive anew.');

  const { name, asked } = orderOf(store, application);
  const survey = createSurvey(engine, asked.stages);
  const host = await survey.hostOf(name);
  return engine.oneStartAtATime([run.workflowId, ...(host ? [lockOfHost(host.id)] : [])], async () => {
    const madeByEarlierAttempt = made();
    if (madeByEarlierAttempt) return madeByEarlierAttempt;

    // Only now, as the wait for its turn counts too.
    const order = Date.now() - application.started_at < ERASE_HOLDS_MS ? asked : withoutConsentToErase(asked);
    const found = await survey.find(host, name).catch((error) => {
      throw error instanceof Refusal ? refusal('HOST UNAVAILABLE', error.message) : error;
    });
    const drive_id = 'drive' in found ? found.drive.id : name;
    const workflowId = workflowIdFor(order.kind, drive_id);
    if ('drive' in found && run.workflowId !== workflowId) {
      const message = `The workflow id must be ${workflowId}: it is the lock on the drive.`;
      throw refusal('BAD INPUT', message, { drive_id });
    }
    if (run.runId !== first_run_id)
      throw refusal('NOT CONFIRMED', 'A rewound run has no confirmation of its own. Start the drive anew.');

    // The reconciler may not have seen that yet.
    const open = store.jobs.openOn(drive_id);
    if (open && wasTerminated(store, open, await workflows.runOf(open)))
      await endJob(engine, open.id, terminated(open));
    const obstacle = obstacleFor(store, drive_id, order);
    if (obstacle) {
      handOverToQuarantine(engine, drive_id);
      throw refusal(obstacle.reason, obstacle.message);
    }

    // A workflow's failure has always had this type for a drive that isn't attached.
    if (!('drive' in found))
      throw refusal(found.reason === 'DRIVE MISSING' ? 'NO SUCH DRIVE' : found.reason, found.message);
    const assessed = await assess(store, found, order);
    if ('reason' in assessed) throw refusal(assessed.reason, assessed.message);
    return openJob(store, first_run_id, assessed, order).catch((error) => {
      throw error instanceof Refusal && error.kind === 'conflict' ? refusal('BAD INPUT', error.message) : error;
    });
  });
}
