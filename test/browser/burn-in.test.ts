import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BAD_BLOCKS, endless, IN_POOL, quick } from './specs.ts';
import { button, press, rowOf, sees, topDialog, type, useBrowser } from './support.ts';

const { open, useApp } = useBrowser();
const world = useApp([
  quick('POOL1', IN_POOL),
  quick('GOOD1', { data: { type: 'ntfs', label: 'Backups' } }),
  quick('BAD1', BAD_BLOCKS),
  endless('LONG1'),
  endless('LONG2'),
  endless('LONG3'),
]);

const link = (within, name) => within.getByRole('link', { name, exact: true });

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, link(page, name))]);
  return readFileSync(await file.path(), 'utf8');
}

test('one drive and a batch are started, watched, cancelled, reset, reported and exported, all by keyboard', async () => {
  const page = await open(world.app.url);
  const dialog = topDialog(page);
  const confirm = async (name) => {
    await press(page, button(dialog, name));
    await dialog.waitFor({ state: 'detached' });
  };

  await press(page, button(page, 'Burn in GOOD1'));
  await sees(dialog, /ntfs "Backups".*needs your consent/);
  await type(page, dialog.getByLabel('Operator'), 'Night shift');
  await press(page, dialog.getByLabel('Erase the existing data'), 'Space');
  await sees(dialog, 'Type the serial to start');
  await type(page, dialog.getByLabel('Type the serial to confirm'), 'good1');
  await confirm('Erase and start');
  await button(page, 'Under way 1').waitFor();

  const batch = ['BAD1', 'LONG1', 'LONG2', 'LONG3'];
  for (const serial of batch) await press(page, page.getByLabel(`Select ${serial}`), 'Space');
  await press(page, button(page, 'Burn in 4 drives'));
  expect(await dialog.locator('.start-drives .mono').allTextContents()).toEqual(batch);
  await press(page, dialog.getByLabel('I have checked these 4 serials'), 'Space');
  await confirm('Erase and start');

  await sees(rowOf(page, 'GOOD1').locator('.cell-burn-in'), 'Passed');
  await sees(rowOf(page, 'BAD1'), 'The surface scan found 2 bad blocks');
  await sees(page, /BAD1 \(sdc, bad blocks\)/);
  await sees(rowOf(page, 'LONG1'), /Surface scan · .*B\/s/);
  expect(await rowOf(page, 'LONG1').innerText()).toMatch(/\d\.\d\d% overall.*elapsed\s+ETA /s);
  await sees(rowOf(page, 'LONG3'), 'Queued');

  await press(page, button(page, 'Cancel LONG1'));
  await sees(dialog, 'What the surface scan has overwritten stays erased.');
  await confirm('Cancel burn-in');
  await sees(rowOf(page, 'LONG1'), 'Cancelled');
  await rowOf(page, 'LONG3').getByRole('progressbar').waitFor();
  await press(page, button(page, 'Cancel all'));
  await confirm('Cancel all');
  await button(page, 'Under way 0').waitFor();

  await press(page, button(rowOf(page, 'BAD1'), /^sdc/));
  await sees(dialog.locator('.bad-line'), 'Bad block at byte 34359738368');
  await page.keyboard.press('Escape');
  expect(await button(page, 'Burn in BAD1').count()).toBe(0);
  await press(page, button(page, 'Reset BAD1'));
  await confirm('Reset');
  await button(page, 'Burn in BAD1').waitFor();
  expect(await page.getByText('drive failed').count()).toBe(0);

  await press(page, link(page, 'History'));
  await press(page, link(page, 'BAD1'));
  await sees(page.getByRole('region', { name: 'Verdict' }), 'SURFACE VALIDATE');
  await page.getByRole('img', { name: /Bad: 1\./ }).waitFor();
  await page.getByRole('img', { name: /^Speed across the surface/ }).waitFor();
  expect((await fetch(await link(page, 'Temporal Web').getAttribute('href'))).status).toBe(200);
  expect(await download(page, 'ddrescue mapfile')).toMatch(/0x0*800000000 +0x0*2000 +-/);
  await page.evaluate('window.print = () => { window.printed = true }');
  await press(page, button(page, 'Print report'));
  expect(await page.evaluate('printed')).toBe(true);

  await press(page, link(page, 'History'));
  const [, ...rows] = (await download(page, 'Export CSV')).trim().split('\n');
  const results = { GOOD1: 'passed', BAD1: 'failed', LONG1: 'cancelled', LONG2: 'cancelled', LONG3: 'cancelled' };
  expect(rows).toHaveLength(5);
  for (const [serial, state] of Object.entries(results)) {
    const cells = rows.find((row) => row.includes(serial)).split(',');
    expect(cells).toEqual(expect.arrayContaining([state, 'Night shift']));
  }
  expect(world.host.drive('POOL1').record.filter(({ kind }) => kind === 'write')).toEqual([]);
});

test('a drive in use can be given a self-test, and no scan', async () => {
  const page = await open(world.app.url);
  const row = rowOf(page, 'POOL1');
  await button(row, 'Short self-test of POOL1').click();
  await sees(row.locator('[data-label="Short test"]'), 'Passed');
  await button(row, /^sda/).click();
  await button(page, 'Self-tests only').click();
  await sees(topDialog(page), 'Nothing is erased.');
  expect(await topDialog(page).locator('.stage-handle strong').allTextContents()).toEqual([
    'Short self-test',
    'Long self-test',
  ]);
  expect(await button(topDialog(page), 'Add Surface scan').count()).toBe(0);
});
