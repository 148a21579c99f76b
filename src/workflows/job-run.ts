import { defineSearchAttributeKey } from '@temporalio/common';
import {
  ActivityFailure,
  ApplicationFailure,
  CancellationScope,
  isCancellation,
  setCurrentDetails,
  setHandler,
  upsertMemo,
  upsertSearchAttributes,
  workflowInfo,
} from '@temporalio/workflow';
import type { JobKind, Outcome, StageName } from '../domain/job/job.ts';
import { isOpen } from '../domain/job/states.ts';
import type { WorkflowStatus } from '../domain/job/workflow-contract.ts';
import { HOST_ATTRIBUTE, LIVE_KEY, SEARCH_ATTRIBUTES } from '../domain/job/workflow-contract.ts';
import { activities, STAGES } from './activities.ts';
import { detailsOf } from './details.ts';
import { cancelSignal, progressSignal, statusQuery } from './messages.ts';
import { handlePauses } from './pause.ts';
import { handlersFinished, handleWakes, jobKey } from './wake.ts';

const ATTRIBUTES = ['serial', 'model', 'state'] as const;

/** Sets the handlers, and gives the steps that a job's workflow is made of. */
export function followJob() {
  let status: WorkflowStatus | null = null;
  let stages: StageName[] = [];
  let current = -1;
  // Temporal's own Cancel reaches this scope too.
  const work = new CancellationScope();
  const waitUntil = handleWakes();
  const allowPauses = handlePauses();

  function show(next: WorkflowStatus): void {
    const changed = ATTRIBUTES.filter((name) => next[name] !== status?.[name]);
    const pairs = changed.map((name) => ({
      key: defineSearchAttributeKey(SEARCH_ATTRIBUTES[name], 'KEYWORD'),
      value: next[name],
    }));
    if (pairs.length > 0) upsertSearchAttributes(pairs);
    setCurrentDetails(detailsOf(next, stages, current));
    status = next;
  }
  const showWhileOpen = (change: Partial<WorkflowStatus>) =>
    status && isOpen(status.state) && show({ ...status, ...change });

  setHandler(statusQuery, () => status && { [LIVE_KEY]: jobKey(), ...status });
  setHandler(cancelSignal, () => work.cancel());
  // The workflow knows its own stage, and a signal can be older than that.
  setHandler(progressSignal, ({ stage_name: _, ...next }) => void showWhileOpen(next));

  return {
    stages: () => stages,

    async admit(kind: JobKind, input: unknown): Promise<void> {
      const { startTime, memo } = workflowInfo();
      const by_app = memo?.drive_burnin_app !== undefined;
      const application = { kind, input, first_run_id: jobKey(), started_at: startTime.getTime(), by_app };
      const admitted = await CancellationScope.nonCancellable(() => activities.admit(application)).catch((error) => {
        throw error instanceof ActivityFailure ? error.cause : error;
      });
      stages = admitted.stages;
      if (admitted.memo && !by_app) upsertMemo(admitted.memo);
      if (admitted.hostAttribute)
        upsertSearchAttributes([
          { key: defineSearchAttributeKey(HOST_ATTRIBUTE, 'KEYWORD'), value: admitted.hostAttribute },
        ]);
      show(admitted.status);
      const { failure_reason, error_text } = admitted.status;
      if (admitted.refused) throw ApplicationFailure.nonRetryable(`${failure_reason}: ${error_text}`, failure_reason);
      allowPauses();
    },

    async waitForSlot(): Promise<void> {
      await waitUntil(() => activities.takeSlot(jobKey()));
      showWhileOpen({ state: 'running' });
    },

    run(stage_name: StageName, position: number): Promise<Outcome | null> {
      current = position;
      showWhileOpen({ stage_name });
      return STAGES[stage_name](jobKey(), position);
    },

    untilCancelled: (steps: () => Promise<Outcome>): Promise<Outcome> =>
      work.run(steps).catch((error) => {
        if (!isCancellation(error)) throw error;
        return { state: 'cancelled' };
      }),

    /** Stops what runs on the host, and records the verdict. The store has the last word on what that is. */
    async finish(outcome: Outcome): Promise<WorkflowStatus> {
      const ended = await CancellationScope.nonCancellable(() => activities.finish(jobKey(), outcome));
      show(ended);
      await handlersFinished();
      return ended;
    },
  };
}

export async function runStages(job: ReturnType<typeof followJob>): Promise<Outcome> {
  await job.waitForSlot();
  for (const [position, stage] of job.stages().entries()) {
    const ending = await job.run(stage, position);
    if (ending) return ending;
  }
  return { state: 'passed' };
}
