import type { WorkflowStatus } from '../domain/job/workflow-contract.ts';
import { followJob, runStages } from './job-run.ts';

/** Copies a failing drive. It takes no slot, and judges no drive: what could not be read is in its result. */
export async function rescue(input: unknown): Promise<WorkflowStatus> {
  const job = followJob();
  await job.admit('rescue', input);
  return job.finish(await job.untilCancelled(() => runStages(job)));
}
