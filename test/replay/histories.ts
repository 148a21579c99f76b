import { readFileSync } from 'node:fs';
import { type ReplayWorkerOptions, Worker } from '@temporalio/worker';
import { pino } from 'pino';
import { installRuntime } from '../../src/temporal/runtime.ts';

/** A file as `temporal workflow show --output json` writes it. */
export function readHistory(path: string) {
  const text = readFileSync(path, 'utf8');
  try {
    const history = JSON.parse(text);
    return { path, text, history, type: history.events[0].workflowExecutionStartedEventAttributes.workflowType.name };
  } catch {
    throw new Error(`${path} is not a workflow's history. Export one with "temporal workflow show --output json".`);
  }
}

/** For each file: "replays", or its error. */
export async function replay(
  workflowBundle: ReplayWorkerOptions['workflowBundle'],
  files: ReturnType<typeof readHistory>[],
): Promise<Record<string, string>> {
  installRuntime(pino({ level: 'silent' }));
  const results: Record<string, string> = {};
  const runs = files.map(({ path, history }) => ({ workflowId: path, history }));
  for await (const { workflowId, error } of Worker.runReplayHistories({ workflowBundle }, runs)) {
    results[workflowId] = error ? `${error.name}: ${error.message}` : 'replays';
  }
  return results;
}
