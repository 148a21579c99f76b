import { makeContinueAsNewFunc, setCurrentDetails, setHandler } from '@temporalio/workflow';
import { WORKFLOW_TYPES, type WorkflowStatus } from '../domain/job/workflow-contract.ts';
import { activities } from './activities.ts';
import { detailsOf } from './details.ts';
import { cancelSignal, progressSignal, statusQuery } from './messages.ts';
import { handlersFinished, handleWakes, jobKey } from './wake.ts';

/**
 * Keeps a failed drive's workflow id open, so that `reset` has somewhere to go. The ban itself is in the store.
 * The app starts it when the burn-in has closed, and `key` is that job's.
 */
export async function quarantine(status: WorkflowStatus, key = jobKey()): Promise<WorkflowStatus> {
  setCurrentDetails(detailsOf(status));
  setHandler(statusQuery, () => status);
  setHandler(cancelSignal, () => {});
  setHandler(progressSignal, () => {});
  const waitUntil = handleWakes(key);
  await waitUntil(async () => !(await activities.isBanned(key)));
  await handlersFinished();
  return status;
}

/** How a failed run of release 0.1.0 ends. */
export const continueInQuarantine = (status: WorkflowStatus): Promise<never> =>
  makeContinueAsNewFunc<typeof quarantine>({ workflowType: WORKFLOW_TYPES.quarantine })(status);
