import { type Client, type WorkflowExecutionDescription, WorkflowNotFoundError } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import { SEARCH_ATTRIBUTES } from '../../domain/job/workflow-contract.ts';

const DEADLINE_MS = 10_000;
const ACTIVITY_STARTED = 2;
const STATE = defineSearchAttributeKey(SEARCH_ATTRIBUTES.state, 'KEYWORD');

export const orNothing = (error: unknown): undefined => {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
};

function runOf(described: WorkflowExecutionDescription) {
  const { workflowId, runId, type, status, taskQueue, historyLength, memo, typedSearchAttributes, raw } = described;
  const started = (raw.pendingActivities ?? []).filter(({ state }) => state === ACTIVITY_STARTED);
  return {
    workflowId,
    runId,
    firstRunId: raw.workflowExecutionInfo?.firstRunId || runId,
    type,
    status: status.name,
    taskQueue,
    historyLength,
    /** The app that started it, or that gave it its job. */
    app: typeof memo?.drive_burnin_app === 'string' ? memo.drive_burnin_app : undefined,
    /** Its job's state, as Temporal shows it. */
    state: typedSearchAttributes.get(STATE),
    /** A sound run's does too, for a while: when a signal meets it as it closes, or its worker is slow or killed. */
    taskFails: (raw.pendingWorkflowTask?.attempt ?? 1) > 1,
    waitsForSignal: !raw.pendingWorkflowTask && !raw.pendingActivities?.length,
    attempts: started.map(({ activityId, lastWorkerIdentity }) => ({ id: `${activityId}`, by: lastWorkerIdentity })),
  };
}
export type Run = ReturnType<typeof runOf>;

/** Looks at runs in Temporal. One that isn't there is no error. */
export function createRuns(client: Client) {
  const inTime = <Result>(call: () => Promise<Result>) => client.withDeadline(Date.now() + DEADLINE_MS, call);

  /** Without a run id, the newest under the workflow id. */
  async function describe(workflowId: string, runId?: string): Promise<Run | undefined> {
    const found = await inTime(() => client.workflow.getHandle(workflowId, runId).describe()).catch(orNothing);
    return found && runOf(found);
  }

  return {
    inTime,
    describe,
    async open(workflowId: string): Promise<Run | undefined> {
      const run = await describe(workflowId);
      return run?.status === 'RUNNING' ? run : undefined;
    },
    /** What its latest workflow task to fail said. */
    async taskFailure({ workflowId, runId }: Run): Promise<string | undefined> {
      const { events } = await inTime(() => client.workflow.getHandle(workflowId, runId).fetchHistory());
      const failed = events?.findLast((event) => event.workflowTaskFailedEventAttributes);
      return failed?.workflowTaskFailedEventAttributes?.failure?.message ?? undefined;
    },
  };
}
