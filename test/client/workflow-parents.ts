// A user's workflows, which run on a worker and a task queue of their own.
import { allHandlersFinished, condition, getExternalWorkflowHandle, setHandler } from '@temporalio/workflow';
import {
  burnInChild,
  cancelSignal,
  pauseSignal,
  resetSignal,
  resumeSignal,
  startBurnInChild,
  workflowIdOf,
} from '../../src/client/workflow.ts';

export const awaits = (input, options) => burnInChild(input, options);

export async function completes(input, options) {
  await startBurnInChild(input, options);
}

export async function fails(input, options) {
  await startBurnInChild(input, options);
  await burnInChild({ drive_id: '' }, options);
}

/** Hands the signals that it gets on to its child. */
export async function relays(input, options) {
  const child = await startBurnInChild(input, options);
  for (const signal of [pauseSignal, resumeSignal, cancelSignal]) setHandler(signal, () => child.signal(signal));
  const result = await child.result();
  await condition(allHandlersFinished);
  return result;
}

export async function cancelsAtOnce(input, options) {
  const child = await startBurnInChild(input, options);
  await child.signal(cancelSignal);
  return child.result();
}

export async function resetsFirst(input, options) {
  await getExternalWorkflowHandle(workflowIdOf(input.drive_id)).signal(resetSignal);
  return burnInChild(input, options);
}

export async function forgets(input, options) {
  await startBurnInChild(input, options);
  await new Promise<void>((resolve) => setHandler(resumeSignal, resolve));
  return 'unharmed';
}
