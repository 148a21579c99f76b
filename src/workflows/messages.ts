import { defineQuery, defineSignal } from '@temporalio/workflow';
import { SIGNALS, type WorkflowStatus } from '../domain/job/workflow-contract.ts';

/** `null` until the app has accepted the start. */
export const statusQuery = defineQuery<WorkflowStatus | null>('status');
/** Stops the work on the host, and ends the job as `cancelled`. */
export const cancelSignal = defineSignal(SIGNALS.cancel);
export const pauseSignal = defineSignal(SIGNALS.pause);
export const resumeSignal = defineSignal(SIGNALS.resume);
/** Lets a failed drive be started again. It does nothing while the job runs. */
export const resetSignal = defineSignal(SIGNALS.reset);
/** What the workflow waits for may have come about. */
export const wakeSignal = defineSignal(SIGNALS.wake);
/** The job's state has changed, which Temporal Web shows and filters by. */
export const progressSignal = defineSignal<[WorkflowStatus]>(SIGNALS.progress);
