import { defineQuery, defineSignal } from '@temporalio/workflow';
import { SIGNALS, type WorkflowStatus } from '../domain/job/workflow-contract.ts';

export const statusQuery = defineQuery<WorkflowStatus | null>('status');
export const cancelSignal = defineSignal(SIGNALS.cancel);
export const pauseSignal = defineSignal(SIGNALS.pause);
export const resumeSignal = defineSignal(SIGNALS.resume);
export const resetSignal = defineSignal(SIGNALS.reset);
/** What the workflow waits for may have come about. */
export const wakeSignal = defineSignal(SIGNALS.wake);
/** The job's state has changed, which Temporal Web shows and filters by. */
export const progressSignal = defineSignal<[WorkflowStatus]>(SIGNALS.progress);
