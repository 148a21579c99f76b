import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { FAST_SCAN, ONLY_LONG, startLabApp } from '../virtual-host/app.ts';
import { asRoot, setSmart, throttle, useGuest } from '../virtual-host/lab.ts';

const WITH_SMART = ['LAB-GOOD', 'LAB-SLOW', 'LAB-BAD', 'LAB-FAKE', 'LAB-ODD', 'LAB-20TB'];
const MOST_A_DAY = 50_000;
const MINUTES_A_DAY = 1440;
// One round of the idle drives' SMART, and a little more than one fast segment of 64 GiB at 250 MB/s.
const WINDOW_MINUTES = 5;
let app;

useGuest('debian');
beforeAll(async () => {
  app = await startLabApp({ POLL_INTERVAL_SECONDS: '' });
});
afterAll(() => app?.close());

async function start(serials, options, isUnderWay) {
  const { body } = await app.request('', { ...options, drive_ids: serials, confirm_serials: serials });
  for (const { id } of body.jobs) await app.jobWhen(id, isUnderWay);
}

/** From sudo's own log. */
async function programsADay(what) {
  const from = Number(await asRoot('date +%s'));
  await sleep(WINDOW_MINUTES * 60_000);
  const log = await asRoot(`journalctl -t sudo -o cat --since @${from} --until @${from + WINDOW_MINUTES * 60}`);
  const programs = [...log.matchAll(/ COMMAND=\S*?([^/\s]+)(?: |$)/gm)].map(([, name]) => name);
  const counts = [...new Set(programs)].map((name) => `${name} ${programs.filter((each) => each === name).length}`);
  const daily = (programs.length * MINUTES_A_DAY) / WINDOW_MINUTES;
  console.log(`${what}: ${daily} programs a day, from ${counts.join(', ')}.`);
  expect(programs).toContain('smartctl');
  expect((await app.http.read('burnin?state=running')).length).toBeGreaterThanOrEqual(WITH_SMART.length);
  await app.http.post('burnin/cancel-all');
  return daily;
}

// Too few of the guest's drives have SMART, so what the rest of the eight would start each minute is added.

test('eight drives in their long self-tests', async () => {
  for (const serial of WITH_SMART) await setSmart(serial, { 'long-seconds': 3600 });
  await start(WITH_SMART, ONLY_LONG, (job) => job.stage_name === 'long_smart');
  // The first looks come sooner.
  await sleep(150_000);
  const readingsAndReads = 2 * 2 * MINUTES_A_DAY;
  expect((await programsADay('Six self-tests')) + readingsAndReads).toBeLessThanOrEqual(MOST_A_DAY);
});

test('eight drives in the fast scan, whose steps are the shortest', async () => {
  const withoutSmart = ['LAB-SAS', 'LAB-4KN', 'LAB-USB'];
  const serials = ['LAB-GOOD', 'LAB-SLOW', 'LAB-BAD', 'LAB-ODD', 'LAB-NVME', ...withoutSmart];
  const drives = (await app.http.read('drives')).filter(({ id }) => serials.includes(id));
  for (const { id, size_bytes } of drives) await throttle(id, Math.round(size_bytes / 8 / (WINDOW_MINUTES * 55)));
  await start(serials, FAST_SCAN, (job) => /^Writing segment/.test(job.status_text) && job.bytes_per_second > 0);
  const readings = withoutSmart.length * MINUTES_A_DAY;
  expect((await programsADay('Eight fast scans')) + readings).toBeLessThanOrEqual(MOST_A_DAY);
});
