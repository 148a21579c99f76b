import { patched } from '@temporalio/workflow';
import type { WorkflowStatus } from '../domain/job/workflow-contract.ts';
import { followJob, runStages } from './job-run.ts';
import { continueInQuarantine } from './quarantine.ts';

/** One drive's burn-in. A bad drive is an outcome; the workflow itself fails only if its start is refused. */
export async function burnIn(input: unknown): Promise<WorkflowStatus> {
  const job = followJob();
  await job.admit('burnin', input);
  const outcome = await job.untilCancelled(() => runStages(job));
  const status = await job.finish(outcome);
  return status.state === 'failed' && !patched('result-at-once') ? continueInQuarantine(status) : status;
}

/** The Short and Long buttons: one stage, no slot, and no ban. */
export async function selfTest(input: unknown): Promise<WorkflowStatus> {
  const job = followJob();
  await job.admit('self_test', input);
  return job.finish(await job.untilCancelled(() => runStages(job)));
}
