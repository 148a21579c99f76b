import { type Client, WorkflowNotFoundError } from '@temporalio/client';
import type { Job } from '../domain/job/job.ts';

const DEADLINE_MS = 10_000;

const orNothing = (error: unknown): undefined => {
  if (!(error instanceof WorkflowNotFoundError)) throw error;
};

/** The few things that the app asks of Temporal about a drive's workflow. A workflow that isn't there is no error. */
export function createWorkflows(client: Client) {
  const inTime = <Result>(call: () => Promise<Result>) => client.withDeadline(Date.now() + DEADLINE_MS, call);

  async function describe(workflowId: string) {
    const found = await inTime(() => client.workflow.getHandle(workflowId).describe()).catch(orNothing);
    if (found?.status.name !== 'RUNNING') return undefined;
    const { type, runId, historyLength, raw } = found;
    return { type, runId, historyLength, firstRunId: raw.workflowExecutionInfo?.firstRunId || runId };
  }

  const signalRun = (workflowId: string, runId: string, name: string, ...values: unknown[]) =>
    inTime(() => client.workflow.getHandle(workflowId, runId).signal(name, ...values)).catch(orNothing);

  return {
    /** The run that is open under this id. */
    describe,
    signalRun,
    /** Only the job's own workflow: the id may have passed to the drive's next job. */
    async signal({ workflow_id, run_id }: Job, name: string): Promise<void> {
      const run = await describe(workflow_id);
      if (run?.firstRunId === run_id) await signalRun(workflow_id, run.runId, name);
    },
    start: (type: string, options: { workflowId: string; taskQueue: string; args: unknown[]; staticSummary: string }) =>
      inTime(() => client.workflow.start(type, options)),
  };
}
export type Workflows = ReturnType<typeof createWorkflows>;
