import { allHandlersFinished, CancellationScope, condition, setHandler, workflowInfo } from '@temporalio/workflow';
import { activities } from './activities.ts';
import { resetSignal, wakeSignal } from './messages.ts';

export const jobKey = (): string => workflowInfo().firstExecutionRunId;

/** Handles `wake` and `reset`. Returns a wait that holds no activity, and asks again after each of them. */
export function handleWakes(key = jobKey()): (isOver: () => Promise<boolean>) => Promise<void> {
  let woken = false;
  setHandler(wakeSignal, () => {
    woken = true;
  });
  setHandler(resetSignal, async () => {
    // A run that has no job has no ban either.
    await CancellationScope.nonCancellable(() => activities.liftBan(key)).catch(() => {});
    woken = true;
  });
  return async (isOver) => {
    while (!(await isOver())) {
      await condition(() => woken);
      woken = false;
    }
  };
}

export const handlersFinished = (): Promise<void> =>
  CancellationScope.nonCancellable(() => condition(allHandlersFinished));
