import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectAlertsToOutliveAnOutage } from '../support/alert-outage.ts';
import { eventually, LAB_SETTINGS, ONLY_LONG, ONLY_SCAN, ONLY_SHORT, startLabApp } from '../virtual-host/app.ts';
import { loginAs, scanProcesses, setSmart, traffic } from '../virtual-host/lab.ts';

const HEALTHY = { 5: 0, 194: 31, 197: 0, 'short-status': 0, 'long-status': 0 };
let app;

beforeAll(async () => {
  app = await startLabApp({ POLL_INTERVAL_SECONDS: '5' });
});
afterAll(() => app?.close());

async function smart(serial, values, onTestFinished) {
  onTestFinished(() => setSmart(serial, Object.fromEntries(Object.keys(values).map((key) => [key, HEALTHY[key]]))));
  await setSmart(serial, values);
}

test.concurrent('a failed drive is banned until it is reset, by the route or by the signal', async ({
  expect,
  onTestFinished,
}) => {
  await smart('LAB-GOOD', { 197: 8 }, onTestFinished);
  const resets = [() => app.reset('LAB-GOOD'), () => app.workflow('signal', 'LAB-GOOD', '--name', 'reset')];
  for (const reset of resets) {
    const job = await app.burnIn('LAB-GOOD', ONLY_SHORT);
    expect(job).toMatchObject({
      state: 'failed',
      failure_reason: 'PENDING SECTORS',
      error_text: expect.stringContaining('8'),
    });
    expect(await app.request('LAB-GOOD')).toMatchObject({
      status: 409,
      body: { error: { message: expect.stringContaining('Reset it') } },
    });
    await reset();
    await eventually(async () => (await app.http.read('drives/LAB-GOOD')).job === null, 60_000);
  }
});

test.concurrent('old reallocated sectors fail a new drive, and only warn on a used one', async ({
  expect,
  onTestFinished,
}) => {
  await smart('LAB-ODD', { 5: 3 }, onTestFinished);
  const used = await app.burnIn('LAB-ODD', { ...ONLY_SHORT, policy: 'used' });
  expect(used).toMatchObject({ state: 'passed', warnings: [expect.stringContaining('3 reallocated sectors')] });
  expect(await app.burnIn('LAB-ODD', ONLY_SHORT)).toMatchObject({
    state: 'failed',
    failure_reason: 'REALLOCATED SECTORS',
  });
});

test.concurrent('an aborted self-test runs again, and a failed one fails the drive', async ({
  expect,
  onTestFinished,
}) => {
  await smart('LAB-FAKE', { 'short-status': 1, 'long-status': 7 }, onTestFinished);
  const id = await app.begin('LAB-FAKE', { run_surface: false });
  await eventually(async () => (await app.logOf(id)).includes('was aborted'));
  await setSmart('LAB-FAKE', { 'short-status': 0 });
  const job = await app.ended(id);
  expect(job).toMatchObject({
    state: 'failed',
    failure_reason: 'LONG SMART',
    error_text: expect.stringContaining('read failure'),
  });
  expect(job.stages.map(({ state }) => state)).toEqual(['passed', 'passed', 'failed', 'pending']);
});

test.concurrent('a drive with no self-tests and no scan has no verdict', async ({ expect }) => {
  expect(await app.burnIn('LAB-USB', ONLY_LONG)).toMatchObject({ state: 'unknown', failure_reason: 'NOT TESTED' });
});

test('heat pauses a scan with its writer stopped, and a counter that grows ends it', async ({ onTestFinished }) => {
  await smart('LAB-20TB', { 5: 3, 194: 31 }, onTestFinished);
  const id = await app.begin('LAB-20TB', { ...ONLY_SCAN, policy: 'used' });
  await app.jobWhen(id, (job) => job.bytes_per_second > 0);

  await setSmart('LAB-20TB', { 194: 56 });
  await app.jobWhen(id, (job) => job.state === 'paused');
  const { written } = await traffic('LAB-20TB');
  expect(await scanProcesses()).toBe('');
  await setSmart('LAB-20TB', { 194: 51 });
  await app.jobWhen(id, (job) => job.status_text.includes('at 51 °C'));
  expect((await traffic('LAB-20TB')).written).toBe(written);

  await setSmart('LAB-20TB', { 194: 50 });
  await eventually(async () => (await traffic('LAB-20TB')).written > written);
  await setSmart('LAB-20TB', { 5: 4 });
  expect(await app.ended(id)).toMatchObject({
    state: 'failed',
    failure_reason: 'REALLOCATED SECTORS',
    error_text: expect.stringContaining('from 3 to 4'),
    warnings: expect.arrayContaining([expect.stringContaining('1 pause for heat')]),
  });
  expect(await scanProcesses()).toBe('');
});

test('the alerts of a failed drive outlive dead receivers and a killed app', async ({ onTestFinished }) => {
  await app.close();
  await smart('LAB-SLOW', { 197: 8 }, onTestFinished);
  await expectAlertsToOutliveAnOutage({ ...LAB_SETTINGS, ...(await loginAs('admin')) }, 'LAB-SLOW');
});
