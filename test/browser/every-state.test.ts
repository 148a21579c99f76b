import { beforeAll, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { BAD_BLOCKS, endless, IN_POOL, quick } from './specs.ts';
import { button, DESKTOP, expectSound, PHONE, rowOf, sees, topDialog, useBrowser } from './support.ts';

const MARKUP = '<img src=x onerror=alert(1)><b>';

const { open, useApp } = useBrowser();
const world = useApp(
  [
    quick('POOL', IN_POOL),
    quick('OLD', { model: MARKUP, data: { type: 'ext4', label: MARKUP } }),
    quick('PASSES', { model: MARKUP, smart: { crc_errors: 87 } }),
    quick('FAILS', BAD_BLOCKS),
    quick('UNTESTED', { self_tests: false }),
    ...['RUNS', 'HOT', 'PULLED', 'WAITS'].map((serial) => endless(serial)),
  ],
  { env: { MAX_PARALLEL_BURNINS: '6' } },
);
const jobs = {};

beforeAll(async () => {
  const { app, host } = world;
  const start = (drive_ids, more = {}) =>
    app.http.post('burnin/start', { drive_ids, confirm_serials: drive_ids, operator: MARKUP, ...more });
  const reaches = (serial, state, check = () => true) =>
    until(
      async () => {
        jobs[serial] = (await app.http.read(`drives/${serial}`)).job;
        return jobs[serial].state === state && check(jobs[serial]);
      },
      { what: `${serial} to be ${state}` },
    );

  await start(['PASSES', 'FAILS'], { surface_mode: 'fast' });
  await start(['UNTESTED'], { run_surface: false });
  await start(['RUNS', 'HOT', 'PULLED']);
  for (const serial of ['RUNS', 'HOT', 'PULLED']) await reaches(serial, 'running', (job) => job.bytes_per_second);
  host.drive('HOT').smart.temperature_c = 58;
  host.pull('PULLED');
  await app.http.post('settings', { max_parallel_burnins: 1 });
  await start(['WAITS']);
  const states = { PASSES: 'passed', FAILS: 'failed', UNTESTED: 'unknown', HOT: 'paused', PULLED: 'interrupted' };
  for (const [serial, state] of Object.entries({ ...states, WAITS: 'queued' })) await reaches(serial, state);
});

test('each row says how its drive stands, and why', async () => {
  const page = await open(world.app.url);
  const rows = {
    POOL: /In use It is in the imported pool tank/,
    OLD: /Has data It holds .*ext4/,
    PASSES: /Passed.*1 warning/s,
    FAILS: /Failed.*SURFACE VALIDATE.*2 bad blocks/s,
    UNTESTED: /No verdict.*NOT TESTED.*can't do the self-tests/s,
    RUNS: /Surface scan.*elapsed.*ETA/s,
    HOT: /Paused.*58 °C/s,
    PULLED: /Interrupted.*not attached/s,
    WAITS: /Queued.*Done about/s,
  };
  for (const [serial, text] of Object.entries(rows)) {
    const cell = page.locator('tr', { has: page.getByText(serial, { exact: true }) }).locator('.cell-burn-in');
    expect((await cell.innerText()).replaceAll('\n', ' ')).toMatch(text);
  }
  expect(await page.locator('.cell-serial .mono').allTextContents()).toEqual(Object.keys(rows));
  await sees(rowOf(page, 'HOT'), '58 °C hot');
});

test.for([DESKTOP, PHONE])(
  'every view can be linked to, passes axe-core and fits a width of $width',
  async (viewport) => {
    const { url } = world.app;
    const page = await open(url, { viewport });
    async function check(text) {
      await sees((await topDialog(page).count()) > 0 ? topDialog(page) : page, text);
      await expectSound(page);
      expect(await page.locator('main img, main b').count()).toBe(0);
    }
    const views = {
      '/?drive=FAILS': '2 bad blocks of 4096 bytes',
      '/?drive=PASSES&tab=smart': `Device Model:     ${MARKUP}`,
      '/?drive=HOT&tab=events': 'Improve its cooling',
      '/?drive=RUNS&tab=terminal': 'root@simulated',
      [`/jobs/${jobs.PASSES.id}`]: 'Passed with 1 warning',
      [`/jobs/${jobs.HOT.id}`]: 'highest 58 °C',
      '/history': MARKUP,
      '/audit': MARKUP,
      '/stats': MARKUP,
      '/settings': 'POLL_INTERVAL_SECONDS',
      '/api': 'List the drives',
      '/': MARKUP,
    };
    for (const [path, text] of Object.entries(views)) {
      await page.goto(url + path);
      await check(text);
    }
    for (const [name, text] of [
      ['Burn in OLD', `ext4 "${MARKUP}"`],
      ['Cancel all', 'Keep running'],
    ]) {
      await button(page, name).click();
      await check(text);
      await page.keyboard.press('Escape');
    }
  },
);
