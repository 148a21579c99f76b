import { expect, onTestFinished, test, vi } from 'vitest';
import { recordEnd } from '../../src/jobs/ending.ts';
import { drive as listed } from '../alerts/fixtures.ts';
import { startTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import { skipTime } from './rig.ts';

/** A run whose job has ended. It gets no task for an hour, and so doesn't close. `task` is shown as its pending one. */
async function slowToClose(task?) {
  const app = await startTestApp();
  onTestFinished(app.close);
  const { client, store } = app.inside();
  const run = await client.workflow.start('burnIn', {
    workflowId: 'burnin-SLOW',
    taskQueue: 'burnin',
    startDelay: '1 hour',
  });

  const service = client.workflowService;
  const terminations = vi.spyOn(service, 'terminateWorkflowExecution');
  const describe = service.describeWorkflowExecution.bind(service);
  const looks = vi
    .spyOn(service, 'describeWorkflowExecution')
    .mockImplementation(async (request) => Object.assign(await describe(request), { pendingWorkflowTask: task }));
  store.transaction(() => {
    store.sightings.save('default', [listed({ id: 'SLOW', serial: 'SLOW' })]);
    const names = { run_id: run.firstExecutionRunId, workflow_id: run.workflowId, drive_id: 'SLOW', serial: 'SLOW' };
    const drive = { devname: 'sda', model: 'SLOW', size_bytes: 1 };
    const order = { kind: 'burnin', stages: [], operator: '', policy: 'new', surface_mode: 'fast' };
    const job = store.jobs.create({ host_id: 'default', ...names, ...drive, ...order });
    recordEnd(store, job, { state: 'cancelled' });
  });
  await until(() => looks.mock.calls.length >= 3 || terminations.mock.calls.length > 0);
  return run;
}

const signalsOf = async (run) =>
  (await run.fetchHistory()).events.filter((event) => event.workflowExecutionSignaledEventAttributes);

// Each signal makes a closing run try again, so on a slow machine one at every round would keep it open for ever.
test('a workflow that is slow to close is told to only once', async () => {
  expect(await signalsOf(await slowToClose())).toHaveLength(1);
});

// Whoever waits for its result would get a termination instead.
test('one whose task fails is left to close, and is terminated only after two minutes', async () => {
  const run = await slowToClose({ attempt: 4 });
  expect([(await run.describe()).status.name, await signalsOf(run)]).toEqual(['RUNNING', []]);
  skipTime(120_000);
  await expect(run.result()).rejects.toThrow('It was stuck');
});
