import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually, FAST_SCAN, ONLY_LONG, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { asRoot, hashOf, lab, scanProcesses, setSmart } from '../virtual-host/lab.ts';

const SERIAL = 'LAB-GOESON';
let app;

beforeAll(async () => {
  await lab('add', SERIAL, 64 * 2 ** 20);
  app = await startLabApp({ POLL_INTERVAL_SECONDS: '5' });
});
afterAll(async () => {
  await app?.close();
  await setSmart('LAB-GOOD', { 'long-seconds': 12 });
  await lab('pull', SERIAL);
});

const act = async (id, action) => expect((await app.http.post(`burnin/${id}/${action}`)).status).toBe(200);

test.concurrent('a pause stops a self-test in the drive, and a resume starts it again', async () => {
  await setSmart('LAB-GOOD', { 'long-seconds': 600 });
  const id = await app.begin('LAB-GOOD', ONLY_LONG);
  const { devname } = await app.job(id);
  const isTesting = async () => /in progress/.test(await asRoot(`smartctl -c /dev/${devname} || true`));
  await eventually(isTesting);
  await act(id, 'pause');
  await eventually(async () => !(await isTesting()));
  await setSmart('LAB-GOOD', { 'long-seconds': 4 });
  await act(id, 'resume');
  expect(await app.ended(id)).toMatchObject({ state: 'passed' });
});

test('one scan goes on past a pause, a lost Temporal database, and a cancel', async () => {
  await eventually(() => app.http.read(`drives/${SERIAL}`));
  const first = await app.begin(SERIAL, FAST_SCAN);
  await app.jobWhen(first, pastSegment(1));
  await act(first, 'pause');
  await eventually(async () => (await scanProcesses()).length === 0);
  const paused = await hashOf(SERIAL);

  await app.stop();
  rmSync(join(app.dataDir, 'temporal.db'));
  await app.start();
  await app.jobWhen(first, ({ state, needs_resume }) => state === 'interrupted' && needs_resume);
  expect(await hashOf(SERIAL)).toBe(paused);
  await act(first, 'resume');
  await app.jobWhen(first, pastSegment(4));
  await act(first, 'cancel');

  const second = await eventually(() => app.begin(SERIAL, { resume_job: first }), 120_000);
  expect(await app.ended(second)).toMatchObject({
    state: 'passed',
    warnings: [expect.stringMatching('no SMART')],
    surface_mode: 'fast',
  });
  const log = await app.logOf(second);
  expect(log).toMatch(/marks were read back.*Reading back segment 1 of 8: done/s);
  expect(log).not.toMatch(/Writing segment [1-4] /);
});
