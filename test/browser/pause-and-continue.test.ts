import { describe, expect, test } from 'vitest';
import { addJob, endJob, TOKENS } from '../api/support.ts';
import { OLD_POOL, seedContinuation, seedDrives, seedEndedScan, seedScan, seedWorstFailure } from './seed.ts';
import { endless } from './specs.ts';
import {
  button,
  DESKTOP,
  expectSound,
  hasFocus,
  linesOf,
  logIn,
  PHONE,
  pagesOf,
  press,
  REFUSED,
  region,
  rowOf,
  sees,
  topDialog,
  useBrowser,
} from './support.ts';

const { open, serve, useApp } = useBrowser();

const MARKUP = '<b>Day shift</b>';
const LOST = { state: 'interrupted', needs_resume: true, status_text: "Its workflow can't be found." };
const BY_PERSON = { state: 'paused', paused_by: 'person', needs_resume: true, status_text: 'A person paused it.' };
const FOUND_DATA = { state: 'unknown', failure_reason: 'DRIVE HAS DATA', error_text: 'It holds changed contents.' };

const buttonsOf = (page, serial) => rowOf(page, serial).locator('.button').allInnerTexts();

describe('with a real engine', () => {
  const world = useApp([endless('SCAN1'), endless('TEST1', { self_test_seconds: { short: 600, long: 600 } })]);
  const jobOf = async (serial) => (await world.app.http.read(`drives/${serial}`)).job;

  test('a scan is paused, resumed, cancelled and continued, and each report links to the other', async () => {
    await world.app.http.post('burnin/start', { drive_ids: ['SCAN1'], confirm_serials: ['SCAN1'], operator: MARKUP });
    const page = await open(world.app.url);
    const row = rowOf(page, 'SCAN1');
    const dialog = topDialog(page);
    await sees(row, /Surface scan · /);
    await press(page, button(row, 'Pause SCAN1'));
    await sees(row, 'A person paused it');
    expect(await hasFocus(button(row, 'Resume SCAN1'))).toBe(true);

    await button(row, /^sda/).click();
    await button(dialog, 'Resume SCAN1').click();
    await button(dialog, 'Pause SCAN1').waitFor();
    await dialog.getByRole('link', { name: 'Plots and report' }).click();
    await button(page, 'Pause').click();
    await button(page, 'Resume').waitFor();
    const first = await jobOf('SCAN1');
    expect(first.paused_by).toBe('person');

    await button(page, 'Cancel burn-in').click();
    await sees(dialog, 'can be continued later');
    await button(dialog, 'Cancel burn-in').click();
    await button(page, 'Continue').click();
    await dialog.getByLabel('Operator').fill('Night shift');
    await dialog.getByLabel('Type the serial to confirm').fill('SCAN1');
    await button(dialog, 'Erase and continue').click();

    await sees(region(page, 'Earlier jobs'), `Run by ${MARKUP}.`);
    const second = await jobOf('SCAN1');
    expect(second).toMatchObject({ resume_job: first.id, operator: 'Night shift' });
    expect(await linesOf(region(page, 'Stages'))).toContainEqual(
      expect.stringContaining(`Long self-test in job ${first.id} Passed`),
    );
    await page.getByRole('link', { name: `Job ${first.id}` }).click();
    const onward = region(page, 'Verdict').getByRole('link', { name: `job ${second.id}` });
    expect(await onward.getAttribute('href')).toBe(`/jobs/${second.id}`);
    expect(await button(page, 'Continue').count()).toBe(0);
  });

  test('a running self-test is paused only after a question', async () => {
    const page = await open(world.app.url);
    const row = rowOf(page, 'TEST1');
    const dialog = topDialog(page);
    await button(row, 'Long self-test of TEST1').click();
    await sees(row.locator('[data-label="Long test"]'), /\d%/);
    await button(row, 'Pause TEST1').click();
    await sees(dialog, /long self-test .* starts again from its beginning/);
    await button(dialog, 'Keep running').click();
    expect((await world.app.http.read('drives/TEST1')).self_test_job.state).toBe('running');

    await button(row, 'Pause TEST1').click();
    await button(dialog, 'Pause').click();
    await sees(row, 'A person paused it');
    await button(row, 'Resume TEST1').click();
    await button(row, 'Pause TEST1').waitFor();
  });
});

/** By serial: 1 paused by a person, 2 by heat, 3 lost, 4 paused in the queue, 5 cancelled, 6 found data, 7 never begun. */
async function serveHeld(options = {}) {
  const starts = [];
  const startBurnIns = async (request) => {
    starts.push(request);
    return [];
  };
  const api = await serve({ control: { startBurnIns }, ...options });
  const { store } = api;
  const drives = seedDrives(store, 7);
  const holds = [BY_PERSON, { state: 'paused', paused_by: 'heat', status_text: 'It is too hot.' }, LOST];
  for (const [index, hold] of holds.entries()) store.jobs.update(seedScan(store, drives[index], 40).id, hold);
  store.jobs.update(addJob(store, 'SHELF004').id, BY_PERSON);
  const cancelled = seedEndedScan(store, drives[4], 60, { state: 'cancelled' });
  const foundData = seedEndedScan(store, drives[5], 60, FOUND_DATA);
  endJob(store, addJob(store, 'SHELF007'), 'cancelled', { started_at: null });
  return { ...api, starts, cancelled, foundData };
}

test.for([DESKTOP, PHONE])('each row offers what suits its job, and fits a width of $width', async (viewport) => {
  const { url, hostStatus } = await serveHeld();
  hostStatus.state = 'down';
  const page = await open(url, { viewport });
  await sees(rowOf(page, 'SHELF003'), LOST.status_text);
  const quiet = ['Reset', 'Short', 'Long'];
  const offers = [
    ...['Resume', 'Pause', 'Resume', 'Resume'].map((text) => [text, 'Cancel']),
    [...quiet, 'Continue', 'Burn in'],
    [...quiet, 'Continue', 'Burn in'],
    [...quiet, 'Burn in'],
  ];
  for (const [index, texts] of offers.entries()) expect(await buttonsOf(page, `SHELF00${index + 1}`)).toEqual(texts);
  expect(await rowOf(page, 'SHELF004').locator('.cell-burn-in').innerText()).toMatch(/^Paused\s+A person paused it\.$/);
  await expectSound(page);

  await button(rowOf(page, 'SHELF006'), /^sdf/).click();
  await sees(topDialog(page), 'can be continued');
  await expectSound(page);
  await button(topDialog(page), 'Continue SHELF006').click();
  await sees(topDialog(page), 'Left to do');
  await expectSound(page);
});

test('a viewer is offered no pause, resume or continue', async () => {
  const { url, cancelled } = await serveHeld({ environment: TOKENS });
  const page = await open(url, { expected: [REFUSED] });
  await logIn(page, TOKENS.readonly_token);
  await sees(page, 'SHELF007');
  for (const path of ['/?drive=SHELF005', '/jobs/1', `/jobs/${cancelled.id}`]) {
    await page.goto(url + path);
    await sees(page, 'Long self-test');
    expect(await page.locator('button', { hasText: /^(Pause|Resume|Continue)$/ }).count(), path).toBe(0);
  }
});

test('a refused resume says why', async () => {
  const { url } = await serveHeld();
  const page = await open(url, { expected: [/status of 503/] });
  await button(page, 'Resume SHELF003').click();
  await sees(topDialog(page), 'This test gave no stand-in.');
});

test('a job that is paused in the queue takes no slot in the forecast', async () => {
  const { url, store } = await serve();
  const drives = seedDrives(store, 3);
  seedScan(store, drives[0], 90);
  store.jobs.update(addJob(store, 'SHELF002', { stages: ['long_smart'] }).id, BY_PERSON);
  const page = await open(url);
  await button(page, 'Burn in SHELF003').click();
  await sees(topDialog(page), 'Takes about');
  expect(await page.locator('.expectation').innerText()).toMatch(/^Takes about 5 d 15 h\s+Until [^,]*$/);
});

describe('the Continue dialog', () => {
  test('says what is kept and what is left, and needs the serial again', async () => {
    const { url, starts, cancelled } = await serveHeld({ environment: { max_parallel_burnins: 8 } });
    const page = await open(url);
    const dialog = topDialog(page);
    await button(page, 'Continue SHELF005').click();
    await sees(dialog, 'Takes about 2 d');
    expect(await linesOf(region(dialog, 'Kept'))).toEqual([
      'Short self-test Passed',
      'Long self-test Passed',
      'Surface scan 60.00% done',
    ]);
    expect(await linesOf(region(dialog, 'Left to do'))).toEqual(['Surface scan, the rest 2 d']);
    expect(await dialog.getByRole('checkbox').count()).toBe(0);
    expect(await button(dialog, 'Erase and continue').isDisabled()).toBe(true);
    await dialog.getByLabel('Type the serial to confirm').fill('SHELF005');
    await button(dialog, 'Erase and continue').click();
    await dialog.waitFor({ state: 'detached' });
    const consent = { confirm_serials: ['SHELF005'], erase_existing_data: false };
    expect(starts).toMatchObject([{ drive_ids: ['SHELF005'], resume_job: cancelled.id, ...consent }]);
  });

  test('needs the tick for data that only the scan found, and again if more turns up', async () => {
    const { url, store, starts, foundData } = await serveHeld();
    const page = await open(url);
    const dialog = topDialog(page);
    const start = button(dialog, 'Erase and continue');
    await button(page, 'Continue SHELF006').click();
    await sees(dialog, 'begin its current pass again');
    await sees(region(dialog, 'Kept'), '50.00% done');
    await dialog.getByLabel('Type the serial to confirm').fill('SHELF006');
    expect(await start.isDisabled()).toBe(true);
    await dialog.getByLabel('Erase the existing data').check();
    expect(await start.isEnabled()).toBe(true);

    seedDrives(store, 7, { 5: OLD_POOL });
    await sees(dialog, OLD_POOL.availability_reason);
    await expect.poll(() => start.isDisabled()).toBe(true);
    await dialog.getByLabel('Erase the existing data').check();
    await start.click();
    await expect.poll(() => starts).toMatchObject([{ resume_job: foundData.id, erase_existing_data: true }]);
  });

  test('needs no serial for self-tests alone, and needs the drive', async () => {
    const { url, store, starts } = await serveHeld();
    const job = endJob(store, addJob(store, 'SHELF007', { stages: ['long_smart'] }), 'cancelled');
    const page = await open(`${url}/jobs/${job.id}`);
    await button(page, 'Continue').click();
    await sees(topDialog(page), 'Nothing is erased.');
    await button(topDialog(page), 'Continue').click();
    await expect.poll(() => starts).toMatchObject([{ resume_job: job.id, confirm_serials: [] }]);

    seedDrives(store, 6);
    await page.reload();
    await button(page, 'Continue').click();
    await sees(topDialog(page), 'SHELF007 is not connected');
  });
});

test('the report of a continued job counts every job, and no time between them', async () => {
  const { url, store } = await serve();
  const [drive] = seedDrives(store, 1);
  const first = seedEndedScan(store, drive, 30, { state: 'cancelled' }, 100);
  const second = seedContinuation(store, first, { from: 60, to: 50, percent: 45, ending: FOUND_DATA });
  const third = seedContinuation(store, second, { from: 7, to: 0, percent: 100, ending: { state: 'passed' } });
  const page = await open(`${url}/jobs/${third.id}`, { viewport: PHONE });
  await sees(page, '1 d 6 h in all, 7 h in this job');
  await sees(page, `, as job ${first.id}`);
  expect(await linesOf(region(page, 'Earlier jobs'))).toEqual([
    expect.stringMatching(/^Job 1 Cancelled on .* UTC, at 30\.00% of the surface scan\. Run by me\.$/),
    expect.stringMatching(/^Job 2 No verdict \(DRIVE HAS DATA\) on .* at 45\.00% of .* It holds changed contents\.$/),
  ]);
  expect((await linesOf(region(page, 'Stages'))).slice(2, 4)).toEqual([
    'Long self-test in job 1 Passed 17 h',
    'Surface scan begun in job 1 Passed 7 h',
  ]);
  await expectSound(page);
});

test('the fullest report of a continued job prints on one page', async () => {
  const { url, store } = await serve();
  const [drive] = seedDrives(store, 1);
  const first = seedEndedScan(store, drive, 30, FOUND_DATA);
  const failed = seedWorstFailure(store, drive, { resume_job: first.id });
  const page = await open(`${url}/jobs/${failed.id}`);
  await sees(page, 'Earlier jobs');
  await expect.poll(() => page.locator('.plot-paper canvas').count()).toBe(2);
  for (const format of ['A4', 'Letter']) expect(await pagesOf(page, format), format).toBe(1);
});
