import type { Client } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import type { Job } from '../../domain/job/job.ts';
import {
  HOST_ATTRIBUTE,
  SEARCH_ATTRIBUTES,
  statusOf,
  WORKFLOW_TYPES,
  workflowIdFor,
} from '../../domain/job/workflow-contract.ts';
import type { OpenJob } from '../../store/jobs.ts';
import type { LiveSettings } from '../../store/live-settings.ts';
import type { Store } from '../../store/store.ts';
import { createRuns, orNothing, type Run } from './runs.ts';
import type { Tenancy } from './tenancy.ts';

type WorkflowType = keyof typeof WORKFLOW_TYPES;

const SUMMARIES: Record<WorkflowType, string> = {
  burnin: 'Burn-in',
  self_test: 'Self-test',
  rescue: 'Rescue',
  quarantine: 'Failed drive, until it is reset',
};

interface WorkflowsOptions {
  store: Store;
  settings: LiveSettings;
  client: Client;
  tenancy: Tenancy;
}

/** The few things that the app asks of Temporal about a drive's workflow. A workflow that isn't there is no error. */
export function createWorkflows({ client, store, settings, tenancy }: WorkflowsOptions) {
  const { inTime, ...runs } = createRuns(client);
  const taskQueue = settings.current().temporal_task_queue;
  const handleOf = ({ workflowId, runId }: Run) => client.workflow.getHandle(workflowId, runId);
  const isOnOtherQueue = (run: Run): boolean => run.taskQueue !== taskQueue;

  const signalRun = (run: Run, name: string, ...values: unknown[]) =>
    inTime(() => handleOf(run).signal(name, ...values)).catch(orNothing);

  /** The job's own, open or not: the workflow id may have passed to the drive's next job. */
  async function runOf({ id, workflow_id }: OpenJob): Promise<Run | undefined> {
    const own = store.jobs.runsOf(id);
    const newest = await runs.describe(workflow_id);
    if (!newest) return undefined;
    return own.includes(newest.firstRunId) ? newest : runs.describe(workflow_id, own.at(-1));
  }

  let hasHostAttribute = false;
  /** By a query, which also a server answers that won't list its attributes. */
  async function knowsHostAttribute(): Promise<boolean> {
    hasHostAttribute ||= await inTime(() => client.workflow.count(`${HOST_ATTRIBUTE} = "-"`)).then(
      () => true,
      () => false,
    );
    return hasHostAttribute;
  }

  async function attributesOf(job: Job) {
    const pairs = (['serial', 'model', 'state'] as const).map((name): [string, string] => [
      SEARCH_ATTRIBUTES[name],
      job[name],
    ]);
    if (await knowsHostAttribute()) pairs.push([HOST_ATTRIBUTE, job.host_id]);
    return pairs.map(([name, value]) => ({ key: defineSearchAttributeKey(name, 'KEYWORD'), value }));
  }

  /** Gives the id of its run. */
  async function start(type: WorkflowType, driveId: string, args: unknown[], shown?: Job): Promise<string> {
    await tenancy.claim();
    const typedSearchAttributes = shown ? await attributesOf(shown) : [];
    const options = { taskQueue, args, memo: tenancy.memo, staticSummary: SUMMARIES[type], typedSearchAttributes };
    const { firstExecutionRunId } = await inTime(() =>
      client.workflow.start(WORKFLOW_TYPES[type], { ...options, workflowId: workflowIdFor(type, driveId) }),
    );
    return firstExecutionRunId;
  }

  return {
    ...runs,
    runOf,
    start,
    knowsHostAttribute,
    startQuarantine: (job: Job) => start('quarantine', job.drive_id, [statusOf(job), job.run_id], job),
    signalRun,
    async signal(job: OpenJob, name: string): Promise<void> {
      const run = await runOf(job);
      if (run?.status === 'RUNNING') await signalRun(run, name);
    },
    terminate: (run: Run, reason: string) => inTime(() => handleOf(run).terminate(reason)).catch(orNothing),
    canHear: (run: Run): boolean => !run.taskFails && !isOnOtherQueue(run),
    isOnOtherQueue,

    /**
     * For a run that has no attempt at work here, as Temporal would wait out the heartbeat timeout. `ownToo`: enough time
     * has passed to know that a task which Temporal sent to this very worker has not arrived.
     */
    async retryAbandoned({ workflowId, runId, attempts }: Run, ownToo: boolean): Promise<void> {
      for (const { id: activityId, by } of attempts) {
        if (by === tenancy.workerName && !ownToo) continue;
        await inTime(() => client.activity.fail({ workflowId, runId, activityId }, new Error('Its worker is gone.')));
      }
    },
  };
}
export type Workflows = ReturnType<typeof createWorkflows>;
