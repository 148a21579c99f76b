import { ApplicationFailure } from '@temporalio/activity';
import { z } from 'zod';
import type { Job, JobKind } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { burnInInputSchema, selfTestInputSchema, stagesOf } from '../domain/job/start.ts';
import { workflowIdOf } from '../domain/job/workflow-contract.ts';
import { assess, noSuchDrive, type Order, obstacleFor, openJob, selfTestOrder, surveyHost } from '../jobs/admission.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { endJob, TERMINATED } from '../jobs/ending.ts';

// A start waits in Temporal while the app is off, and by then the drive may hold data that its sender never saw.
const ERASE_HOLDS_MS = 10 * 60_000;
const MAX_MESSAGE_LENGTH = 1000;

/** A workflow that asks for its job. */
export interface Application {
  kind: JobKind;
  input: unknown;
  first_run_id: string;
  started_at: number;
}

const refusal = (type: string, message: string) =>
  ApplicationFailure.nonRetryable(message.slice(0, MAX_MESSAGE_LENGTH), type);

function parse<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw refusal('BAD INPUT', `The input is not valid. ${z.prettifyError(result.error).replace(/\s*\n\s*/g, ' ')}`);
}

function orderOf({ kind, input, started_at }: Application): Order & { drive_id: string } {
  if (kind === 'self_test') {
    const { drive_id, type, operator } = parse(selfTestInputSchema, input);
    return { drive_id, ...selfTestOrder(type, operator) };
  }
  const start = parse(burnInInputSchema, input);
  const erase_existing_data = start.erase_existing_data && Date.now() - started_at < ERASE_HOLDS_MS;
  return { ...start, erase_existing_data, kind, stages: stagesOf(start), serials: [start.confirm_serial ?? ''] };
}

/** Finds the job that a start over HTTP has made, or makes it by the same rules. One that the guard refuses has ended. */
export function admit(
  engine: Engine,
  application: Application,
  run: { workflowId: string; runId: string },
): Promise<Job> {
  const { store } = engine;
  const order = orderOf(application);
  const { drive_id } = order;
  if (run.workflowId !== workflowIdOf(drive_id))
    throw refusal('BAD INPUT', `The workflow id must be ${workflowIdOf(drive_id)}: it is the lock on the drive.`);

  return engine.oneStartAtATime(async () => {
    const made = store.jobs.byRun(application.first_run_id);
    if (made) return made;
    if (run.runId !== application.first_run_id)
      throw refusal('NOT CONFIRMED', 'A rewound run has no confirmation of its own. Start the drive anew.');

    // This run holds the drive's id, so the workflow of any open job is gone.
    const orphan = store.jobs.openOn(drive_id);
    if (orphan) await endJob(engine, orphan.id, TERMINATED);
    const obstacle = obstacleFor(store, drive_id);
    if (obstacle) throw refusal(obstacle.reason, obstacle.message);

    const { drives, missingTool } = await surveyHost(engine, order).catch((error) => {
      throw error instanceof Refusal ? refusal('HOST UNAVAILABLE', error.message) : error;
    });
    const drive = drives.find(({ id }) => id === drive_id);
    if (!drive) throw refusal('NO SUCH DRIVE', noSuchDrive(drive_id));
    const assessment = await assess(engine, drive, order, missingTool);
    return openJob(store, application.first_run_id, assessment, order);
  });
}
