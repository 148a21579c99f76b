import { expect, test } from 'vitest';
import { smartBeforeFact } from '../../src/store/facts.ts';
import { listed, report, saveSmart, TOKENS } from '../api/support.ts';
import { seedDrives, seedLife } from './seed.ts';
import {
  button,
  expectSound,
  linesOf,
  logIn,
  PHONE,
  REFUSED,
  region,
  rowOf,
  sees,
  topDialog,
  useBrowser,
} from './support.ts';

const { open, serve } = useBrowser();

const plotsOf = (page) =>
  page
    .locator('[role=img]:has(canvas)')
    .evaluateAll((plots) => plots.map(({ ariaLabel }) => ariaLabel.split('.', 2).join('.')));

/** How much of the heat plot, below the limits' lines, has the colour of a failure. */
const redPixels = (page) =>
  region(page, 'Temperature')
    .locator('.plot-screen canvas')
    .evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, canvas.height / 2, canvas.width, 1);
      return data.filter((red, at) => at % 4 === 0 && red > 250 && data[at + 2] < 130).length;
    });

test("a drive's page plots five years of heat and of the counters that moved, with its tests marked", async () => {
  const { url, store } = await serve();
  const burnIn = seedLife(store, seedDrives(store, 1)[0]);
  const page = await open(`${url}/?drive=SHELF001`);
  await page.getByRole('link', { name: 'History of this drive' }).click();
  await expect
    .poll(() => plotsOf(page))
    .toEqual([
      'Temperature. Lowest 29 °C, highest 49 °C',
      'Reallocated sectors. From 0 to 8',
      'CRC errors. From 0 to 87',
    ]);
  const marks = () => linesOf(page.getByRole('list', { name: 'Marked tests' }));
  await expect
    .poll(async () => (await marks()).sort())
    .toEqual([
      'Burn-in, passed (1)',
      'Long self-test, passed (63)',
      'Self-test, failed (1)',
      'Short self-test, passed (195)',
    ]);
  await expect.poll(() => redPixels(page)).toBeGreaterThan(0);

  const changes = region(page, 'Since it passed').locator('tbody tr');
  await expect
    .poll(() => changes.allInnerTexts())
    .toEqual(['Reallocated sectors (5)\t0\t8', 'CRC errors (199)\t0\t87', 'Power-on hours\t144\t43,800']);
  const tests = await linesOf(region(page, 'Tests'));
  expect(tests.slice(5)).toEqual([
    expect.stringMatching(/^Scheduled long self-test Failed/),
    expect.stringMatching(/^Standard burn-in Passed/),
  ]);
  await expectSound(page);

  await page.getByLabel('Time range').selectOption('Last 30 days');
  await page.setViewportSize(PHONE);
  await page.reload();
  await expect.poll(async () => (await plotsOf(page)).slice(1)).toEqual(['Reallocated sectors. From 0 to 8']);
  await expect.poll(marks).toEqual(['Long self-test, passed (1)', 'Short self-test, passed (3)']);
  expect(await redPixels(page)).toBe(0);
  await expectSound(page);
  await page.getByLabel('Time range').selectOption('Last 7 days');
  await sees(page, 'No counter moved in this time.');

  await page.getByRole('link', { name: 'History', exact: true }).click();
  await expect.poll(() => page.locator('tbody td:first-child').allTextContents()).toEqual([`${burnIn.id}`]);
  await page.getByRole('link', { name: 'SHELF001' }).click();
  await page.getByRole('link', { name: 'History of this drive' }).click();
  await sees(page, 'Drive SHELF001');
});

test('a drive that is gone keeps its page, with more readings than one reply holds, and a new one says what will come', async () => {
  const { url, store } = await serve();
  seedDrives(store, 2);
  store.transaction(() => {
    for (let count = 0; count <= 2100; count++) {
      store.history.add('SHELF002', report({ crc_errors: count }), Date.now() - (2101 - count) * 1000);
    }
  });
  store.sightings.save('default', [listed('NEW')]);
  const page = await open(`${url}/drives/SHELF002`, { expected: [REFUSED] });
  await sees(page, 'This drive is not connected.');
  await sees(region(page, 'CRC errors'), 'From 0 to 2,100.');

  await page.goto(`${url}/drives/NEW`);
  for (const text of ['No readings yet', 'It has not passed a burn-in here', 'No tests yet']) await sees(page, text);
  await page.goto(`${url}/drives/NONE`);
  await sees(page, 'The app has never seen a drive NONE.');
});

test('known counts are accepted until one grows, and that is undone, by an admin alone', async () => {
  const { url, store } = await serve({ environment: TOKENS });
  const burnIn = seedLife(store, seedDrives(store, 2)[0]);
  saveSmart(store, 'SHELF002', { health_passed: false });
  const accept = (within) => button(within, "Accept today's counts");
  const page = await open(`${url}/?drive=SHELF002&tab=smart`);
  await logIn(page, TOKENS.admin_token);
  await page.getByRole('list', { name: 'Findings' }).waitFor();
  expect(await accept(page).count()).toBe(0);

  await page.evaluate(() => localStorage.setItem('operator', 'Night shift'));
  await rowOf(page, 'SHELF001').getByText('SHELF001').click();
  const toneOf = (name) => page.getByRole('row', { name }).getByRole('cell').last().getAttribute('data-tone');
  await expect.poll(() => toneOf('CRC errors')).toBe('warn');
  await accept(page).click();
  await sees(topDialog(page), /Accepted by Night shift on .*: 8 reallocated sectors, 3 failed spin-ups, 87 CRC errors/);
  await sees(rowOf(page, 'SHELF001'), 'Good');
  expect([await toneOf('CRC errors'), await accept(page).count()]).toEqual([null, 0]);
  await expectSound(page);

  saveSmart(store, 'SHELF001', { reallocated: 8, spin_retries: 3, crc_errors: 88 });
  await page.reload();
  await accept(page).waitFor();
  expect([await toneOf('CRC errors'), await toneOf('Spin retries')]).toEqual(['warn', null]);

  const reader = await open(`${url}/drives/SHELF001`);
  await logIn(reader, TOKENS.readonly_token);
  await sees(reader, 'Accepted by Night shift');
  expect(await region(reader, 'Now').getByRole('button').count()).toBe(0);
  store.facts.set(burnIn.id, smartBeforeFact, report());
  await reader.goto(`${url}/jobs/${burnIn.id}`);
  expect(
    await reader.getByRole('row', { name: 'Spin retries' }).getByRole('cell').last().getAttribute('data-tone'),
  ).toBe('warn');

  await page.goto(`${url}/drives/SHELF001`);
  await button(page, 'Undo').click();
  await sees(page, 'The drive has 3 failed spin-ups');
  expect(await page.getByText('Accepted by').count()).toBe(0);
});
