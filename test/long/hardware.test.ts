import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, FAST_SCAN, ONLY_LONG, ONLY_SCAN, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { lab, setSmart, traffic, useGuest } from '../virtual-host/lab.ts';

let app;

useGuest('debian');
beforeAll(async () => {
  app = await startLabApp();
});
afterAll(() => app?.close());

const namesOf = (...serials) =>
  Promise.all(serials.map(async (serial) => (await app.http.read(`drives/${serial}`)).devname));
const isInterrupted = (job) => job.state === 'interrupted';
const doneLines = async (id) =>
  (await app.logOf(id)).match(/(Writing|Reading back|Pattern \w+,) segment \d of 8: done/g);

test('after a power cut that swaps the names, each job finds its drive and goes on', async () => {
  await setSmart('LAB-BAD', { 'long-seconds': 3600 });
  const fast = await app.begin('LAB-SLOW', FAST_SCAN);
  const thorough = await app.begin('LAB-ODD', ONLY_SCAN);
  const selfTest = await app.begin('LAB-BAD', ONLY_LONG);
  await app.jobWhen(selfTest, (job) => job.status_text?.includes('long self-test'));
  await setSmart('LAB-BAD', { 'long-seconds': 12 });
  await app.jobWhen(fast, pastSegment(2));
  await app.jobWhen(thorough, pastSegment(1));
  const namesBefore = await namesOf('LAB-GOOD', 'LAB-SLOW');

  await lab('down');
  for (const id of [fast, thorough, selfTest]) await app.jobWhen(id, isInterrupted);
  const provenBefore = await doneLines(thorough);
  await lab('up', '--swap');

  await eventually(async () => (await doneLines(thorough)).length > provenBefore.length);
  await app.cancel(thorough);
  expect(new Set(await doneLines(thorough)).size).toBe((await doneLines(thorough)).length);

  expect(await app.ended(selfTest)).toMatchObject({ state: 'passed' });
  expect(await app.logOf(selfTest)).toMatch(/Interrupted \(host reset\).*started again/);
  expect(await app.ended(fast)).toMatchObject({ state: 'passed' });
  expect(await doneLines(fast)).toHaveLength(16);
  expect(await namesOf('LAB-GOOD', 'LAB-SLOW')).not.toEqual(namesBefore);
  // The kernel probes its buses in parallel, so any of the neighbours may have taken an old name.
  for (const neighbour of ['LAB-GOOD', 'LAB-BAD', 'LAB-FAKE', 'LAB-20TB', 'LAB-USB', 'TWIN-A', 'TWIN-B']) {
    expect((await traffic(neighbour)).written, neighbour).toBe(0);
  }
});

test('a drive that is pulled is waited for, the one in its bay gets no write, and then it passes', async () => {
  const id = await app.begin('LAB-SAS', FAST_SCAN);
  await app.jobWhen(id, pastSegment(1));
  await lab('pull', 'LAB-SAS');
  await app.jobWhen(id, isInterrupted);
  await lab('plug', 'LAB-SPARE');
  await eventually(async () => (await app.http.read('drives/LAB-SPARE')).present);
  expect(await app.job(id)).toMatchObject({ state: 'interrupted' });

  await lab('plug', 'LAB-SAS');
  expect(await app.ended(id)).toMatchObject({ state: 'passed', bad_blocks: 0 });
  expect((await traffic('LAB-SPARE')).written).toBe(0);
});

test('a drive that stays away for longer than the stuck limit is DRIVE MISSING', async () => {
  const id = await app.begin('LAB-SPARE', ONLY_SCAN);
  await app.jobWhen(id, (job) => job.stage_name === 'surface_validate');
  await lab('pull', 'LAB-SPARE');
  await app.jobWhen(id, (job) => job.status_text?.includes('not attached'));
  await app.http.post('settings', { stuck_job_hours: 0.001 });
  expect(await app.ended(id)).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE MISSING' });
});
