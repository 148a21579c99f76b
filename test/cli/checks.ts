import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { isFree } from '../support/ports.ts';
import { until } from '../support/until.ts';

export const untilTemporalIs = (app, state) =>
  until(
    async () => {
      const { temporal, worker } = await app.http.read('/health');
      return temporal === state && worker === state;
    },
    { what: `Temporal and the worker to be ${state}` },
  );

/** A workflow and its activity really run. With no email set, the daily report has nothing else to do. */
export async function expectWorkerToWork(app) {
  const { client, settings } = app.inside();
  const taskQueue = settings.current().temporal_task_queue;
  const handle = await client.workflow.start('dailyReport', { taskQueue, workflowId: randomUUID() });
  await handle.result();
  expect((await handle.describe()).status.name).toBe('COMPLETED');
}

export const portsOf = ({ variables }) =>
  [variables.APP_PORT, variables.TEMPORAL_PORT, variables.TEMPORAL_UI_PORT].map(Number);

export const arePortsFree = async (app) => (await Promise.all(portsOf(app).map((port) => isFree(port)))).every(Boolean);

export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
