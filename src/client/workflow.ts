// The entry `drive-burnin/workflow`. It is bundled into users' workflows, so it takes only types from zod's modules.
import { WorkflowExecutionAlreadyStartedError } from '@temporalio/common';
import {
  ApplicationFailure,
  ChildWorkflowFailure,
  type ChildWorkflowHandle,
  isCancellation,
  type SignalDefinition,
  sleep,
  startChild,
} from '@temporalio/workflow';
import { WORKFLOW_TYPES, type WorkflowStatus, workflowIdOf } from '../domain/job/workflow-contract.ts';
import type { BurnInInput } from './inputs.ts';

export type { Plan, PlanName, PlanStage } from '../domain/job/plan.ts';
export type { JobState } from '../domain/job/states.ts';
export { cancelSignal, pauseSignal, resetSignal, resumeSignal, statusQuery } from '../workflows/messages.ts';
export { type BurnInInput, type WorkflowStatus, workflowIdOf };

export interface BurnInChildOptions {
  /** The app's TEMPORAL_TASK_QUEUE, if that isn't `burnin`. */
  taskQueue?: string;
}

export interface BurnInHandle {
  /** As `burnInChild`'s. */
  result(): Promise<WorkflowStatus>;
  /** For `cancelSignal`, `pauseSignal` and `resumeSignal`. A reset goes to the quarantine, which is no child. */
  signal(signal: SignalDefinition): Promise<void>;
}

type BurnIn = (input: BurnInInput) => Promise<WorkflowStatus>;

// A quarantine closes a moment after its reset, and a burn-in a moment after its job.
const START_TRIES = 5;
const START_PAUSE = '1 second';

/**
 * Burns in one drive as a child of the calling workflow, whose end or cancellation leaves it running. A failed drive is
 * a result. A refused start throws an `ApplicationFailure` whose type is the reason, such as `NOT CONFIRMED`.
 */
export async function burnInChild(input: BurnInInput, options?: BurnInChildOptions): Promise<WorkflowStatus> {
  return (await startBurnInChild(input, options)).result();
}

/** As `burnInChild`, but returns once Temporal has the start, which the app may yet refuse. */
export async function startBurnInChild(input: BurnInInput, options: BurnInChildOptions = {}): Promise<BurnInHandle> {
  let child = await startWhenFree(input, options);
  const sent: SignalDefinition[] = [];

  // Only the app knows a drive's true id, and a cancel that was sent under another name must not be lost.
  const renamed = child.result().catch(async (error) => {
    const drive_id = trueIdIn(error);
    if (!drive_id) return;
    const next = await startWhenFree({ ...input, drive_id }, options);
    // One that has closed already says why in its result.
    for (const signal of sent) await next.signal(signal).catch(() => {});
    child = next;
  });
  // Nobody need ask for the result, and an unhandled rejection would fail the parent.
  renamed.catch(() => {});

  return {
    async result() {
      await renamed;
      return child.result().catch((error) => {
        throw refusalIn(error) ?? error;
      });
    },
    async signal(signal) {
      const told = child;
      sent.push(signal);
      await told.signal(signal).catch(async (error) => {
        if (!isCancellation(error)) await renamed;
        if (child === told) throw error;
      });
    },
  };
}

async function startWhenFree(input: BurnInInput, options: BurnInChildOptions): Promise<ChildWorkflowHandle<BurnIn>> {
  const workflowId = workflowIdOf(input.drive_id);
  for (let tries = 1; ; tries++) {
    try {
      return await startChild<BurnIn>(WORKFLOW_TYPES.burnin, {
        workflowId,
        taskQueue: options.taskQueue ?? 'burnin',
        args: [input],
        parentClosePolicy: 'ABANDON',
        cancellationType: 'ABANDON',
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    if (tries === START_TRIES)
      throw ApplicationFailure.nonRetryable(
        `Nothing was started, as the workflow ${workflowId} is already running. If ${input.drive_id} has a job, wait for it or cancel it. If it failed its last burn-in, reset it.`,
        'ALREADY RUNNING',
      );
    await sleep(START_PAUSE);
  }
}

/** Temporal's own wrapper says only "Child Workflow execution failed". */
const refusalIn = (error: unknown): ApplicationFailure | undefined =>
  error instanceof ChildWorkflowFailure && error.cause instanceof ApplicationFailure ? error.cause : undefined;

function trueIdIn(error: unknown): string | undefined {
  const refusal = refusalIn(error);
  const [detail] = (refusal?.type === 'BAD INPUT' && refusal.details) || [];
  const id = detail && typeof detail === 'object' && 'drive_id' in detail && detail.drive_id;
  return typeof id === 'string' ? id : undefined;
}
