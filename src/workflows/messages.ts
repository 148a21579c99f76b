import { defineQuery, defineSignal } from '@temporalio/workflow';
import { SIGNALS, type WorkflowStatus } from '../domain/job/workflow-contract.ts';

export const statusQuery = defineQuery<WorkflowStatus | null>('status');
export const cancelSignal = defineSignal(SIGNALS.cancel);
export const resetSignal = defineSignal(SIGNALS.reset);
/** What the workflow waits for may have come about. */
export const wakeSignal = defineSignal(SIGNALS.wake);
/** A query can't read the store, so the app sends what it should answer. */
export const progressSignal = defineSignal<[WorkflowStatus]>(SIGNALS.progress);
