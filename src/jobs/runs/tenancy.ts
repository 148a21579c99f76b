import { randomUUID } from 'node:crypto';
import os from 'node:os';
import type { Client } from '@temporalio/client';
import { z } from 'zod';
import { counted } from '../../domain/format.ts';
import { type AppMemo, WORKFLOW_TYPES } from '../../domain/job/workflow-contract.ts';
import { StartupError } from '../../process/startup-error.ts';
import type { LiveSettings } from '../../store/live-settings.ts';
import type { Store } from '../../store/store.ts';
import { createRuns, type Run } from './runs.ts';

const ROLL_CALL_SECONDS = 4;
const ASK_AGAIN_MS = 30_000;
const RUNS_TO_LOOK_AT = 20;
const CURE = 'Give this app a TEMPORAL_TASK_QUEUE or a TEMPORAL_NAMESPACE of its own';

interface TenancyOptions {
  store: Store;
  settings: LiveSettings;
  client: Client;
}

/**
 * Which workflows are this app's, and whether the task queue is. An app is known by an id in its database, which it
 * puts in each workflow's memo and in its worker's name. All that an embedded server holds is its own app's.
 */
export function createTenancy({ store, settings, client }: TenancyOptions) {
  const { temporal_address, temporal_namespace: namespace, temporal_task_queue: taskQueue } = settings.current();
  const app = z.string().parse(store.memory.get('app_id'));
  const ownsServer = !temporal_address;
  const runs = createRuns(client);
  const queue = `the task queue ${taskQueue} of the namespace ${namespace}`;

  /** `unmarked`: it was started from outside, and has no job yet or got it from release 0.1.0. */
  function ownerOf(run: Pick<Run, 'app' | 'firstRunId'>): 'this' | 'other' | 'unmarked' {
    if (ownsServer || run.app === app || store.jobs.byRun(run.firstRunId)) return 'this';
    return run.app ? 'other' : 'unmarked';
  }

  /** Temporal lists a worker for five minutes after its end, so only one that takes a task is known to be there. */
  async function objectToWorkers(): Promise<string | undefined> {
    const { pollers } = await runs.inTime(() =>
      client.workflowService.describeTaskQueue({ namespace, taskQueue: { name: taskQueue } }),
    );
    if (pollers.every(({ identity }) => identity?.includes(app))) return undefined;
    const events = await runs.inTime(async () => {
      const options = { taskQueue, workflowExecutionTimeout: ROLL_CALL_SECONDS * 1000 };
      const handle = await client.workflow.start('rollCall', { ...options, workflowId: `roll-call-${randomUUID()}` });
      await handle.result().catch(() => {});
      return (await handle.fetchHistory()).events ?? [];
    });
    const [answer] = events.flatMap(
      (event) => event.workflowTaskCompletedEventAttributes ?? event.workflowTaskFailedEventAttributes ?? [],
    );
    return answer && `Another app (${answer.identity?.split(' ')[0]}) works on ${queue}. ${CURE}, or stop the other.`;
  }

  /** The other app may be off. */
  async function objectToRuns(): Promise<string | undefined> {
    const types = `("${WORKFLOW_TYPES.burnin}", "${WORKFLOW_TYPES.self_test}", "${WORKFLOW_TYPES.rescue}")`;
    const query = `TaskQueue = ${JSON.stringify(taskQueue)} AND ExecutionStatus = "Running" AND WorkflowType IN ${types}`;
    const { executions } = await runs.inTime(() =>
      client.workflowService.listWorkflowExecutions({ namespace, query, pageSize: RUNS_TO_LOOK_AT }),
    );
    const described = await Promise.all(executions.map(({ execution }) => runs.open(`${execution?.workflowId}`)));
    const open = described.flatMap((run) => run ?? []);
    const others = open.filter((run) => run.app || run.state);
    if (others.length === 0 || open.some((run) => ownerOf(run) === 'this')) return undefined;
    return `Another app, with other data, has ${counted(others.length, 'open job')} on ${queue}, such as ${others[0]?.workflowId}. ${CURE}, or start it with that app's DATA_DIR. If that data is lost, terminate its workflows with "burnin temporal workflow terminate".`;
  }

  async function check(): Promise<void> {
    const objection = (await objectToWorkers()) ?? (await objectToRuns().catch(unlessForbidden));
    if (objection) throw new StartupError(objection);
  }

  let claimed = ownsServer ? Promise.resolve() : undefined;
  const forget = () => {
    claimed = undefined;
  };

  return {
    app,
    memo: { drive_burnin_app: app } satisfies AppMemo,
    /** Its last word tells one start of the app from the next. */
    workerName: `${process.pid}@${os.hostname()} ${app} ${randomUUID().slice(0, 8)}`,
    ownsServer,
    ownerOf,
    /** Comes before any use of the task queue. Throws a `StartupError` while that is another app's. */
    claim(): Promise<void> {
      claimed ??= check().catch((error) => {
        setTimeout(forget, error instanceof StartupError ? ASK_AGAIN_MS : 0).unref();
        throw error;
      });
      return claimed;
    },
  };
}
export type Tenancy = ReturnType<typeof createTenancy>;

/** INVALID_ARGUMENT, PERMISSION_DENIED and UNIMPLEMENTED: this server won't list workflows, however often it is asked. */
function unlessForbidden(error: unknown): undefined {
  if (!(error instanceof Error && 'code' in error && [3, 7, 12].includes(Number(error.code)))) throw error;
}
