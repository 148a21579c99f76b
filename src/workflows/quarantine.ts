import { makeContinueAsNewFunc, setHandler } from '@temporalio/workflow';
import { WORKFLOW_TYPES, type WorkflowStatus } from '../domain/job/workflow-contract.ts';
import { activities } from './activities.ts';
import { cancelSignal, progressSignal, statusQuery } from './messages.ts';
import { handlersFinished, handleWakes, jobKey } from './wake.ts';

/** Keeps a failed drive's workflow id open, so that `reset` has somewhere to go. The ban itself is in the store. */
export async function quarantine(status: WorkflowStatus): Promise<WorkflowStatus> {
  setHandler(statusQuery, () => status);
  setHandler(cancelSignal, () => {});
  setHandler(progressSignal, () => {});
  const waitUntil = handleWakes();
  await waitUntil(async () => !(await activities.isBanned(jobKey())));
  await handlersFinished();
  return status;
}

export const continueInQuarantine = (status: WorkflowStatus): Promise<never> =>
  makeContinueAsNewFunc<typeof quarantine>({ workflowType: WORKFLOW_TYPES.quarantine })(status);
