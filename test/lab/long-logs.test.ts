import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, FAST_SCAN, ONLY_LONG, ONLY_SCAN, ONLY_SHORT, startLabApp } from '../virtual-host/app.ts';
import { lab, setSmart, throttle, traffic } from '../virtual-host/lab.ts';

let app;
beforeAll(async () => {
  app = await startLabApp({ POLL_INTERVAL_SECONDS: '5' });
});
afterAll(async () => {
  await app?.close();
  await lab(
    'ssh',
    'cd /var/lib/firmware && rm -f *.errors *.statistics *.helium *.airflow *.locked *.failing LAB-SAS.*',
  );
});

const warnings = (...patterns) => expect.arrayContaining(patterns.map((pattern) => expect.stringMatching(pattern)));

test.concurrent('old uncorrectable reads and lost helium warn, and a read that fails in a stage fails it', async ({
  expect,
}) => {
  await setSmart('LAB-GOOD', { errors: 2, statistics: 6, helium: 61 });
  expect(await app.burnIn('LAB-GOOD', ONLY_SHORT)).toMatchObject({
    state: 'passed',
    warnings: warnings(/error log has 2 uncorrectable reads/, /6 lifetime/, /helium level has fallen to 61/),
  });
  for (const [change, text] of [
    [{ statistics: 7 }, /rose from 6 to 7/],
    [{ errors: 3 }, /gained 1 uncorrectable read/],
  ]) {
    const id = await app.begin('LAB-GOOD', { run_surface: false, policy: 'used' });
    await app.jobWhen(id, (job) => job.smart_before);
    await setSmart('LAB-GOOD', change);
    expect(await app.ended(id)).toMatchObject({
      failure_reason: 'UNCORRECTABLE SECTORS',
      error_text: expect.stringMatching(text),
    });
    await app.reset('LAB-GOOD');
  }
});

test.concurrent("a SAS drive's alarm pauses it, and its background scan and its pending defects fail it", async ({
  expect,
}) => {
  await setSmart('LAB-SAS', { 'log-pages': 1, warning: 1, 'reassign-status': 5 });
  const id = await app.begin('LAB-SAS', FAST_SCAN);
  await app.jobWhen(id, (job) => job.state === 'paused');
  await setSmart('LAB-SAS', { 'reassign-status': 1, warning: 0 });
  const failure = { state: 'failed', failure_reason: 'PENDING SECTORS' };
  expect(await app.ended(id)).toMatchObject({ ...failure, stage_name: 'surface_validate' });

  await app.reset('LAB-SAS');
  await setSmart('LAB-SAS', { 197: 2, 'reassign-status': 2 });
  expect(await app.burnIn('LAB-SAS', FAST_SCAN)).toMatchObject({
    ...failure,
    error_text: expect.stringMatching(/2 pending defects/),
  });
});

test.concurrent('a pre-fail attribute for heat pauses a job, and bans nothing', async ({ expect }) => {
  await setSmart('LAB-FAKE', { airflow: 43, failing: 1 });
  const id = await app.begin('LAB-FAKE', ONLY_LONG);
  await app.jobWhen(id, (job) => job.state === 'paused');
  await setSmart('LAB-FAKE', { failing: 0, airflow: 60 });
  expect(await app.ended(id)).toMatchObject({ state: 'passed', warnings: warnings(/too hot/) });
});

test.concurrent('a locked drive is unusable, and is not written to', async ({ expect }) => {
  await setSmart('LAB-ODD', { locked: 1 });
  const { written } = await traffic('LAB-ODD');
  await app.fromCli('start', { drive_id: 'LAB-ODD', confirm_serial: 'LAB-ODD', ...ONLY_SCAN });
  const job = await app.ended((await eventually(() => app.latestJob('LAB-ODD'))).id);
  expect(job).toMatchObject({ failure_reason: 'DRIVE UNUSABLE', error_text: expect.stringMatching(/hdparm/) });
  await eventually(async () => (await app.http.read('drives/LAB-ODD')).availability === 'unusable');
  expect((await traffic('LAB-ODD')).written).toBe(written);
  await setSmart('LAB-ODD', { locked: 0 });
  expect((await app.burnIn('LAB-ODD', FAST_SCAN)).state).toBe('passed');
});

test('a throttled drive is slower than its twins, and passes', async () => {
  const serials = ['LAB-TWIN1', 'LAB-TWIN2', 'LAB-TWIN3'];
  // A segment is four requests, of which the throttle holds at least three.
  for (const serial of serials) await lab('add', serial, '32M');
  await throttle('LAB-TWIN3', 2 * 2 ** 20);
  await eventually(async () => (await app.http.read('drives')).filter(({ id }) => serials.includes(id)).length === 3);
  await Promise.all(serials.slice(0, 2).map((serial) => app.burnIn(serial, FAST_SCAN)));
  const job = await app.burnIn('LAB-TWIN3', FAST_SCAN);
  expect(job).toMatchObject({ state: 'passed', warnings: warnings(/slower than 2 other scans/) });
  const { segments } = await app.http.read(`burnin/${job.id}/surface`);
  expect(Math.max(...segments.map(({ bytes_per_second }) => bytes_per_second))).toBeLessThan(4 * 2 ** 20);
  for (const serial of serials) await lab('pull', serial);
});
