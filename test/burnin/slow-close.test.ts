import { expect, onTestFinished, test, vi } from 'vitest';
import { recordEnd } from '../../src/jobs/ending.ts';
import { startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';

// Each signal makes a closing run try again, so on a slow machine one at every round would keep it open for ever.
test('a workflow that is slow to close is told to only once', async () => {
  const app = await startTestApp();
  onTestFinished(app.close);
  const { client, store } = app.inside();

  // It gets no task for an hour, and so doesn't close.
  const run = await client.workflow.start('burnIn', {
    workflowId: 'burnin-SLOW',
    taskQueue: 'burnin',
    startDelay: '1 hour',
  });
  const describe = vi.spyOn(client.workflowService, 'describeWorkflowExecution');
  store.transaction(() => {
    const names = { run_id: run.firstExecutionRunId, workflow_id: run.workflowId, drive_id: 'SLOW', serial: 'SLOW' };
    const drive = { devname: 'sda', model: 'SLOW', size_bytes: 1 };
    const order = { kind: 'burnin', stages: [], operator: '', policy: 'new', surface_mode: 'fast' };
    const job = store.jobs.create({ ...names, ...drive, ...order });
    recordEnd(store, job, { state: 'cancelled' });
  });
  await until(() => describe.mock.calls.length >= 3);

  const { events } = await run.fetchHistory();
  expect(events?.filter((event) => event.workflowExecutionSignaledEventAttributes)).toHaveLength(1);
});
