import { HandlerUnfinishedPolicy } from '@temporalio/common';
import { CancellationScope, patched, setHandler } from '@temporalio/workflow';
import { activities } from './activities.ts';
import { pauseSignal, resumeSignal } from './messages.ts';
import { jobKey } from './wake.ts';

/** Handles `pause` and `resume` one at a time, in order, once the function that it returns says that there is a job. */
export function handlePauses(): () => void {
  let allow = () => {};
  let last = new Promise<void>((resolve) => {
    allow = resolve;
  });
  const inTurn = (activity: (runId: string) => Promise<void>) => async () => {
    // Release 0.1.0 took no notice of either signal.
    if (!patched('pause-and-resume')) return;
    last = last.then(() => CancellationScope.nonCancellable(() => activity(jobKey()))).catch(() => {});
    await last;
  };
  const options = { unfinishedPolicy: HandlerUnfinishedPolicy.ABANDON };
  setHandler(pauseSignal, inTurn(activities.pause), options);
  setHandler(resumeSignal, inTurn(activities.resume), options);
  return allow;
}
