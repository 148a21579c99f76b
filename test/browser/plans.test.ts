import { describe, expect, test } from 'vitest';
import { jobAlert } from '../../src/domain/alerts/alert.ts';
import { OLD_POOL, seedDrives, seedPlan, seedWorstFailure } from './seed.ts';
import { BAD_BLOCKS, IN_POOL, quick } from './specs.ts';
import {
  button,
  expectSound,
  linesOf,
  PHONE,
  pagesOf,
  REFUSED,
  region,
  rowOf,
  sees,
  topDialog,
  useBrowser,
} from './support.ts';

const { open, serve, useApp } = useBrowser();

const [short, long] = [{ stage: 'short_smart' }, { stage: 'long_smart' }];
const FIRST_TB = { stage: 'surface_read', to_byte: 1e12 };

describe('with a real engine', () => {
  const world = useApp([
    quick('POOL1', IN_POOL),
    quick('POOL2', { ...IN_POOL, ...BAD_BLOCKS }),
    quick('ODD1', { kind: 'scsi', sector_bytes: 520 }),
  ]);

  test('drives in use are offered only what reads, and are judged without a write', async () => {
    const page = await open(world.app.url);
    const dialog = topDialog(page);
    await page.getByLabel('Select all').check();
    await button(page, 'Test 2 drives read-only').click();
    await sees(dialog, 'Nothing is erased.');
    expect(await dialog.getByRole('group', { name: 'Plan' }).getByRole('radio').count()).toBe(1);
    expect(await dialog.getByRole('radio', { name: 'Used drive' }).isChecked()).toBe(true);
    await button(dialog, 'Edit the stages').click();
    await button(dialog, 'Add Seek stress').click();
    expect(await button(dialog, 'Add Surface scan').count()).toBe(0);
    await dialog.getByLabel('Minutes').fill('0.02');
    await button(dialog, 'Start').click();

    await sees(page, 'POOL2 (sdb, unreadable blocks)');
    await sees(rowOf(page, 'POOL1'), 'Read-only pass');
    await rowOf(page, 'POOL1').getByRole('link', { name: 'Report' }).click();
    await sees(page.getByRole('list', { name: 'Tested', exact: true }), 'Every byte was read.');
    await sees(region(page, 'Stages'), /\d reads a second; latency [\d.]+ ms on average/);
    await page.getByRole('img', { name: /^The surface in 576 cells\. Read: 576,/ }).waitFor();
    await page.goBack();
    await rowOf(page, 'POOL2').getByRole('link', { name: 'Report' }).click();
    await sees(region(page, 'Surface map'), '2 bad blocks of 4096 bytes');
    await page.getByRole('link', { name: 'ddrescue mapfile' }).waitFor();
    await page.getByRole('img', { name: /^Speed across the surface/ }).waitFor();
    for (const serial of ['POOL1', 'POOL2'])
      expect(world.host.drive(serial).record.filter(({ kind }) => kind === 'write')).toEqual([]);
  });

  test("a drive that can't be read is refused, with the cause", async () => {
    const page = await open(world.app.url, { expected: [REFUSED] });
    await button(page, 'Test ODD1').click();
    await button(topDialog(page), 'Start').click();
    await sees(topDialog(page).getByRole('alert'), /520.*sg_format/);
  });
});

test('a pass that wrote nothing never looks like a passed burn-in', async () => {
  const { url, store } = await serve();
  const drives = seedDrives(store, 3);
  const [, read, partial] = ['standard', 'read_only', [short, FIRST_TB]].map((plan, index) =>
    seedPlan(store, drives[index], plan),
  );
  const page = await open(url);
  const badges = (selector) =>
    page.locator(selector).evaluateAll((all) => all.map((each) => `${each.dataset.tone} ${each.textContent}`));
  await sees(rowOf(page, 'SHELF003'), 'Not a full burn-in: chosen ranges only.');
  const results = ['good Passed', 'partial Read-only pass', 'partial Read-only pass'];
  expect(await badges('.cell-burn-in .badge')).toEqual(results);
  expect(await badges('.bay')).toEqual(['good sda Passed', 'partial sdb Read-only', 'partial sdc Read-only']);
  for (const chip of ['Passed 1', 'Read-only pass 2']) await button(page, chip).waitFor();
  store.alerts.raise(jobAlert('burnin_passed', read));
  await page.getByText('Read-only test passed: SHELF002').waitFor({ state: 'attached' });
  await expectSound(page);

  await page.getByRole('link', { name: 'History', exact: true }).click();
  await sees(page, 'Read-only test, chosen ranges only');
  expect(await badges('tbody .badge')).toEqual(results.toReversed());

  await page.goto(`${url}/jobs/${partial.id}`);
  await sees(page, 'Read-only test report: SHELF003');
  await page.getByRole('img', { name: /Read: 48, Partly read: 0, Not read: 528,/ }).waitFor();
  await sees(region(page, 'Stages'), 'Only bytes 0 to 1,000,000,000,000: 1 TB of 12 TB');
  await expectSound(page);
  await page.emulateMedia({ media: 'print' });
  await sees(region(page, 'Verdict'), 'This was not a full burn-in');
  expect(await linesOf(page.getByRole('list', { name: 'Not tested' }))).toEqual([
    expect.stringMatching(/^Writing/),
    expect.stringMatching(/the rest of the surface/),
    expect.stringMatching(/long self-test/),
  ]);
  expect(await page.locator('main').innerText()).not.toMatch(/Every byte|Verified/);
  expect(await pagesOf(page, 'Letter')).toBe(1);
});

test('the fullest report of a failed read prints on one page', async () => {
  const { url, store } = await serve();
  const [drive, ...peers] = seedDrives(store, 3);
  for (const peer of peers) seedPlan(store, peer, 'read_only');
  const job = seedWorstFailure(store, drive, { failure_reason: 'SURFACE READ' }, { stage: 'surface_read' });
  const page = await open(`${url}/jobs/${job.id}`);
  await sees(page.getByRole('list', { name: 'Not proved' }), 'Writing');
  await expect.poll(() => page.locator('.plot-paper canvas').count()).toBe(2);
  for (const format of ['A4', 'Letter']) expect(await pagesOf(page, format), format).toBe(1);
});

test('each of several scans has its own map, and a repeated stage its own line and origin', async () => {
  const { url, store } = await serve();
  const [drive] = seedDrives(store, 1);
  const plan = [
    long,
    { stage: 'surface_validate', mode: 'fast' },
    long,
    { stage: 'surface_validate' },
    { stage: 'seek_stress' },
  ];
  const first = seedPlan(store, drive, plan, { cancelledIn: 3 });
  const second = seedPlan(store, drive, plan, { cancelledIn: 4, earlier: first });
  const page = await open(`${url}/jobs/${second.id}`, { viewport: PHONE });
  await region(page, 'Surface scan 1: map')
    .getByRole('img', { name: /Verified: 576,/ })
    .waitFor();
  await region(page, 'Surface scan 2: map')
    .getByRole('img', { name: /Verified: 288,/ })
    .waitFor();
  expect(await page.getByRole('link', { name: 'ddrescue mapfile' }).count()).toBe(1);
  expect((await linesOf(page.getByRole('list', { name: 'Stages' }))).slice(1, -1)).toEqual([
    'Long self-test 1 in job 1 Passed 1 h',
    'Surface scan 1 in job 1 Passed 1 h Fast: fio, one write, one read',
    'Long self-test 2 Passed 1 h',
    'Surface scan 2 Cancelled 1 h Thorough: badblocks, 4 patterns',
    'Seek stress Not run Random reads for 30 min',
  ]);
  await sees(region(page, 'Earlier jobs'), 'at 50.00% of the long self-test 2');
  await expectSound(page);

  await button(page, 'Continue').click();
  expect(await linesOf(region(topDialog(page), 'Left to do'))).toEqual([
    'Surface scan 2, the rest 2 d 12 h',
    'Seek stress 30 min',
  ]);
});

test('a read of a drive with data is continued from its place, with no serial', async () => {
  const starts = [];
  const startBurnIns = async (request) => {
    starts.push(request);
    return [];
  };
  const { url, store } = await serve({ control: { startBurnIns } });
  const [drive] = seedDrives(store, 1, { 0: OLD_POOL });
  const job = seedPlan(store, drive, 'read_only', { cancelledIn: 2 });
  const page = await open(url);
  await button(page, 'Continue SHELF001').click();
  await sees(topDialog(page), 'Continue the test of SHELF001');
  expect(await linesOf(region(topDialog(page), 'Left to do'))).toEqual([
    'Surface read, the rest 7 h 30 min',
    'Long self-test 15 h',
  ]);
  await button(topDialog(page), 'Continue').click();
  await expect
    .poll(() => starts)
    .toMatchObject([{ resume_job: job.id, confirm_serials: [], erase_existing_data: false }]);
});
