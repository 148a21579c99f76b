import { randomUUID } from 'node:crypto';
import { bundleWorkflowCode, DefaultLogger, NativeConnection, Worker } from '@temporalio/worker';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cancelSignal, pauseSignal, resumeSignal, statusQuery, workflowIdOf } from '../../src/client/workflow.ts';
import { inPackage } from '../../src/process/package.ts';
import { ENDLESS, FAST, SHORT, useRig } from '../burnin/rig.ts';
import { until } from '../support/until.ts';

const OPTIONS = { taskQueue: 'drives' };
const rig = useRig({ TEMPORAL_TASK_QUEUE: OPTIONS.taskQueue });
let bundle;
let stopWorker;

beforeAll(async () => {
  const workflowsPath = inPackage('test/client/workflow-parents.ts');
  bundle = await bundleWorkflowCode({ workflowsPath, logger: new DefaultLogger('ERROR') });
  const connection = await NativeConnection.connect({ address: `127.0.0.1:${rig.app.variables.TEMPORAL_PORT}` });
  const worker = await Worker.create({ connection, taskQueue: 'parents', workflowBundle: bundle });
  const running = worker.run();
  stopWorker = async () => {
    worker.shutdown();
    await running;
    await connection.close();
  };
});
afterAll(() => stopWorker?.());

function startParent(type, { id, serial }, input, options = OPTIONS) {
  const args = [{ drive_id: id, confirm_serial: serial, ...input }, options];
  return rig.client().workflow.start(type, { taskQueue: 'parents', workflowId: randomUUID(), args });
}
const resultOf = async (...start) => (await startParent(...start)).result();
const failureOf = (...start) =>
  resultOf(...start).then(
    (result) => expect.unreachable(`It gave ${JSON.stringify(result)}`),
    (error) => error.cause,
  );

test('the bundle holds no zod', () => {
  expect(bundle.code).toContain('src/client/workflow.ts');
  expect(bundle.code).not.toContain('node_modules/zod');
});

describe.concurrent('burnInChild', () => {
  test('gives the result of a burn-in that the app shows as any other', async () => {
    const drive = rig.add();
    const result = await resultOf('awaits', drive, { plan: 'express', operator: 'parent' });
    expect(result).toMatchObject({ state: 'passed', drive_id: drive.id, writes: true });
    expect(await drive.jobs()).toMatchObject([{ id: result.job_id, operator: 'parent', plan: 'express' }]);
  });

  test('gives a failed drive as a value, and refuses it until it is reset', async () => {
    const drive = rig.add({ self_test_results: { short: ['failed', 'failed'] } });
    expect(await resultOf('awaits', drive, SHORT)).toMatchObject({ state: 'failed', failure_reason: 'SHORT SMART' });
    await until(async () => (await drive.workflow().describe()).type === 'quarantine');

    const failure = await failureOf('awaits', drive, SHORT);
    expect(failure).toMatchObject({ type: 'ALREADY RUNNING', message: expect.stringContaining('reset it') });
    expect(await drive.jobs()).toHaveLength(1);

    const { job_id } = await resultOf('resetsFirst', drive, SHORT);
    expect(await drive.jobs()).toMatchObject([{ id: job_id }, { state: 'failed' }]);
  });

  test('refuses a drive that has a job, and leaves that job alone', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(SHORT);
    await drive.testing();
    const failure = await failureOf('awaits', drive, FAST);
    expect(failure).toMatchObject({ type: 'ALREADY RUNNING', message: expect.stringContaining('cancel it') });
    expect(await drive.jobs()).toMatchObject([{ state: 'running' }]);
    await drive.cancel();
  });

  test.each([
    ['NOT CONFIRMED', { ...FAST, confirm_serial: 'OTHER' }],
    ['NOT CONFIRMED', { ...FAST, confirm_serial: undefined }],
    ['NO SUCH DRIVE', { ...FAST, drive_id: 'ABSENT' }],
    ['BAD INPUT', { plan: 'expres' }],
  ])('throws %s for %j, and nothing is written', async (type, input) => {
    const drive = rig.add();
    expect(await failureOf('awaits', drive, input)).toMatchObject({ name: 'ApplicationFailure', type });
    expect(drive.writes()).toEqual([]);
  });

  test('takes a drive in another letter case, under its true id', async () => {
    const drive = rig.add();
    const result = await resultOf('awaits', drive, { ...FAST, drive_id: drive.id.toLowerCase() });
    expect(result).toMatchObject({ state: 'passed', drive_id: drive.id });
    expect(await drive.workflow().result()).toEqual(result);
  });

  test('takes a device name only for a plan that writes nothing', async () => {
    const drive = rig.add();
    const drive_id = `/dev/${(await drive.listed()).devname}`;
    expect((await failureOf('awaits', drive, { ...FAST, drive_id })).message).toContain(drive.serial);
    expect(await resultOf('awaits', drive, { ...SHORT, drive_id })).toMatchObject({ drive_id: drive.id });
    expect(drive.writes()).toEqual([]);
  });

  test('starts on the task queue burnin, unless it is told another', async () => {
    const drive = rig.add();
    await resultOf('completes', drive, SHORT, {});
    expect(await drive.workflow().describe()).toMatchObject({ type: 'burnIn', taskQueue: 'burnin' });
  });

  test.each([
    ['COMPLETED', 'completes', () => {}],
    ['FAILED', 'fails', () => {}],
    ['CANCELLED', 'awaits', (parent) => parent.cancel()],
    ['TERMINATED', 'awaits', (parent) => parent.terminate()],
  ])('goes on to its verdict after its parent is %s', async (status, type, end) => {
    const drive = rig.add();
    drive.holdAt(0);
    const parent = await startParent(type, drive, FAST);
    await drive.held();
    await end(parent);
    await parent.result().catch(() => {});
    expect((await parent.describe()).status.name).toBe(status);
    drive.release();
    expect(await drive.workflow().result()).toMatchObject({ state: 'passed' });
  });
});

describe.concurrent('startBurnInChild', () => {
  test.each([
    ['its id', (id) => id],
    ['another letter case', (id) => id.toLowerCase()],
  ])('pauses, resumes and cancels a drive that was named by %s', async (_, name) => {
    const drive = rig.add(ENDLESS);
    const parent = await startParent('relays', drive, { ...SHORT, drive_id: name(drive.id) });
    await drive.testing();
    await parent.signal(pauseSignal);
    await drive.reaches('paused');
    const status = await rig.client().workflow.getHandle(workflowIdOf(drive.id)).query(statusQuery);
    expect(status).toMatchObject({ state: 'paused', serial: drive.serial });
    await parent.signal(resumeSignal);
    await drive.reaches('running');
    await parent.signal(cancelSignal);
    expect(await parent.result()).toMatchObject({ state: 'cancelled' });
  });

  test('keeps a cancel that was sent before the true id was known', async () => {
    const drive = rig.add(ENDLESS);
    const result = await resultOf('cancelsAtOnce', drive, { ...SHORT, drive_id: drive.id.toLowerCase() });
    expect(result).toMatchObject({ state: 'cancelled', drive_id: drive.id });
  });

  test('does not fail a parent that never asks for a refused result', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(SHORT);
    const input = { ...SHORT, drive_id: drive.id.toLowerCase() };
    const parent = await startParent('forgets', drive, input);
    await until(async () => {
      const { events } = await parent.fetchHistory();
      const refused = events.filter((event) => event.startChildWorkflowExecutionFailedEventAttributes);
      return refused.length === 5 && events.at(-1).workflowTaskCompletedEventAttributes;
    });
    await parent.signal(resumeSignal);
    await expect(parent.result()).resolves.toBe('unharmed');
    await drive.cancel();
  });
});
