import { expect, test } from 'vitest';
import { IN_POOL, quick } from './specs.ts';
import {
  button,
  expectSound,
  hasFocus,
  PHONE,
  REFUSED,
  region,
  rowOf,
  sees,
  topDialog,
  useBrowser,
} from './support.ts';

// These tests are one story, in order: schedules are made, one of them runs, and a drive is pulled.

const { open, useApp } = useBrowser();
const world = useApp([
  ...['TANK1', 'TANK2'].map((serial) => quick(serial, IN_POOL)),
  quick('SHELVED', { bay: 7 }),
  quick('BUSY', { self_test_seconds: { short: 3600, long: 3600 } }),
]);

const schedules = () => world.app.http.read('schedules');
const orders = async () => (await schedules()).map(({ type, cron, drive_ids }) => [type, cron, drive_ids]);

test('Settings makes the usual schedules once, and adds, edits and removes others', async () => {
  const page = await open(`${world.app.url}/settings`, { viewport: PHONE, expected: [REFUSED] });
  const section = region(page, 'Scheduled self-tests');
  await sees(section, 'No self-test is scheduled.');
  // The page doesn't know of this one yet.
  await world.app.http.post('schedules', { type: 'short', cron: '0 4 * * 1' });
  await button(section, 'Add a weekly short and a monthly long').dblclick();
  await sees(section, 'At 22:00, on day 15 of the month');
  await sees(section, /Next run 15 \w+ \d{4}/);
  const usual = [
    ['short', '0 4 * * 1', null],
    ['long', '0 22 15 * *', null],
  ];
  expect(await orders()).toEqual(usual);
  expect(await button(section, 'Add a weekly short and a monthly long').isDisabled()).toBe(true);

  await button(section, 'Add a schedule').click();
  const dialog = topDialog(page);
  const cron = dialog.getByLabel('When, as a cron line');
  await cron.fill('0 4 * *');
  await dialog.getByLabel('Every drive').uncheck();
  expect(await button(dialog, 'Save').isDisabled()).toBe(true);
  await dialog.getByLabel('TANK2').check();
  await button(dialog, 'Save').click();
  await sees(dialog.locator('.field-note'), 'it must have five fields');
  await expect.poll(() => hasFocus(cron)).toBe(true);
  await expectSound(page);
  await cron.fill('30 2 * * 6');
  await page.keyboard.press('Enter');

  await button(section, 'Edit: Short self-test of TANK2').click();
  await dialog.getByRole('radio', { name: /^Long/ }).check();
  await dialog.getByLabel('TANK1').check();
  await button(dialog, 'Save').click();
  await button(section, 'Remove: Long self-test of TANK2, TANK1').click();
  expect((await orders())[2]).toEqual(['long', '30 2 * * 6', ['TANK2', 'TANK1']]);
  await button(dialog, 'Remove it').click();
  await section.getByText('only on Saturday').first().waitFor({ state: 'detached' });
  expect(await orders()).toEqual(usual);
});

test('scheduled long tests say what they wait for, and Settings which drive was skipped', async () => {
  const { app, host } = world;
  host.poolWork.set('tank', 'scrub');
  await app.http.post('drives/BUSY/smart/start', { type: 'short' });
  await app
    .inside()
    .client.schedule.getHandle((await schedules())[1].id)
    .trigger();

  const page = await open(app.url);
  const waits = [
    ['TANK1', 'Waiting', 'Waiting for the scrub of the pool tank to end'],
    ['TANK2', 'Queued', 'Waiting for its turn in the pool tank, where sda has a long self-test'],
  ];
  for (const [serial, state, why] of waits) {
    await page.goto(app.url);
    const row = rowOf(page, serial);
    await sees(row, `Scheduled long self-test: ${why}`);
    expect(await row.locator('[data-label="Long test"]').innerText()).toBe(state);
    const progress = async () => (await region(page, 'Progress').innerText()).replace(/\s+/g, ' ');
    await row.getByText(serial).click();
    expect(await progress()).toBe(`${state} ${why}`);
    await page.getByRole('link', { name: 'Plots and report' }).click();
    await sees(page, `Self-test report: ${serial}`);
    expect(await progress()).toBe(`${state} ${why}`);
  }

  await page.goto(`${app.url}/settings`);
  const section = region(page, 'Scheduled self-tests');
  await sees(section, '3 tests started, 1 drive skipped');
  await section.getByRole('link', { name: 'BUSY' }).waitFor();
  await expectSound(page);
});

test("a bay is lit from the drawer and put out from the pulled drive's page, or the page says why not", async () => {
  const { app, host } = world;
  const page = await open(`${app.url}/?drive=BUSY`, { expected: [REFUSED] });
  await button(page, 'Locate').click();
  await sees(topDialog(page).getByRole('alert'), 'The host reaches no locate light');
  await expectSound(page);

  await rowOf(page, 'SHELVED').getByText('SHELVED').click();
  await page.getByRole('alert').waitFor({ state: 'detached' });
  await button(page, 'Locate').click();
  await sees(page, "The bay's light is on.");
  expect([...host.litBays]).toEqual([7]);

  host.pull('SHELVED');
  await page.goto(`${app.url}/drives/SHELVED`);
  await sees(page, 'This drive is not connected.');
  await button(page, 'Light off').click();
  await sees(page, "The bay's light is off.");
  expect([...host.litBays]).toEqual([]);
});
