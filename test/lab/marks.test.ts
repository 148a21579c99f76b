import { randomBytes } from 'node:crypto';
import { closeSync, openSync, writeSync } from 'node:fs';
import { afterAll, beforeAll, test } from 'vitest';
import { eventually, FAST_SCAN, ONLY_SCAN, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { asRoot, hashOf, lab } from '../virtual-host/lab.ts';

const MIB = 2 ** 20;
const DRIVES = { 'LAB-MARKS1': ONLY_SCAN, 'LAB-MARKS2': FAST_SCAN };
let app;

beforeAll(async () => {
  for (const serial of Object.keys(DRIVES)) await lab('add', serial, 64 * MIB);
  app = await startLabApp();
});
afterAll(async () => {
  await app?.close();
  for (const serial of Object.keys(DRIVES)) await lab('pull', serial);
});

test('after a restart both scans go on over their marks, but not over data with no signature', async ({ expect }) => {
  const serials = Object.keys(DRIVES);
  await eventually(async () => (await app.http.read('drives')).filter(({ id }) => id in DRIVES).length === 2);
  const ids = await Promise.all(serials.map((serial) => app.begin(serial, DRIVES[serial])));
  async function stopTheApp() {
    await app.stop();
    await eventually(async () => (await asRoot("pgrep -f '[b]egin_step|[r]un_claimed_step' || true")) === '');
  }

  await Promise.all(ids.map((id) => app.jobWhen(id, pastSegment(2))));
  await stopTheApp();
  await app.start();
  for (const id of ids) await eventually(async () => /marks were read back in \d+ places/.test(await app.logOf(id)));

  await stopTheApp();
  for (const serial of serials) {
    const image = openSync(await lab('image', serial), 'r+');
    writeSync(image, randomBytes(4 * MIB), 0, 4 * MIB, 9 * MIB);
    closeSync(image);
  }
  const before = await Promise.all(serials.map(hashOf));
  await app.start();
  for (const id of ids) {
    const job = await app.ended(id);
    expect(job).toMatchObject({ state: 'unknown', failure_reason: 'DRIVE HAS DATA' });
    expect(job.error_text).toMatch('the first at byte 12,582,912');
  }
  expect(await Promise.all(serials.map(hashOf))).toEqual(before);
});
