import { expect, test } from 'vitest';
import { button, expectSound, hasFocus, PHONE, press, sees, topDialog, type, useBrowser } from './support.ts';

const { open, serveShelf } = useBrowser();

const [SHORT, LONG, SCAN] = ['Short self-test', 'Long self-test', 'Surface scan'];
const [short, long] = [{ stage: 'short_smart' }, { stage: 'long_smart' }];

async function openDialog(serial, options = {}) {
  const starts = [];
  const startBurnIns = async (request) => {
    starts.push(request);
    return [];
  };
  const page = await open((await serveShelf({ control: { startBurnIns } })).url, options);
  await press(page, button(page, `Burn in ${serial}`));
  const dialog = topDialog(page);
  // SHELF004 has data, and so is offered the plans at once.
  if (serial !== 'SHELF004') await press(page, button(dialog, 'Choose other tests'));
  const titles = () => dialog.locator('.stage-handle strong').allTextContents();
  const announced = () => dialog.getByRole('status').textContent();
  return { page, dialog, starts, titles, announced };
}

async function centreOf(target) {
  const { x, y, width, height } = await target.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

test('the named plans show their times and what they erase, and one that only reads needs no consent', async () => {
  const { dialog, starts } = await openDialog('SHELF004');
  const plans = dialog.getByRole('group', { name: 'Plan' });
  expect((await plans.locator('label').allTextContents()).map((text) => text.split(' The ')[0])).toEqual([
    'Standard Erases 5 d 15 h',
    'Classic Erases 6 d 6 h',
    'Express Erases 1 d 6 h',
    'Read-only Keeps data 1 d 6 h',
  ]);
  expect(await plans.getByRole('radio', { name: /^Standard/ }).isChecked()).toBe(true);
  expect(await dialog.getByRole('list', { name: 'Stages, in order' }).count()).toBe(0);

  await dialog.getByLabel('Erase the existing data').check();
  await plans.getByRole('radio', { name: /^Read-only/ }).check();
  await sees(dialog, 'Its data stays as it is.');
  expect(await dialog.getByText(/will be erased|Type the serial|four times|destroys/).count()).toBe(0);
  await button(dialog, 'Start').click();
  await expect
    .poll(() => starts)
    .toMatchObject([{ plan: 'read_only', confirm_serials: [], erase_existing_data: false }]);
});

test('a list is built from the chosen plan by keyboard alone', async () => {
  const { page, dialog, starts, titles, announced } = await openDialog('SHELF005');
  await press(page, dialog.getByRole('radio', { name: /^Standard/ }), 'ArrowDown');
  await press(page, button(dialog, 'Edit the stages'));
  await expect.poll(titles).toEqual([SHORT, 'Conveyance self-test', `${LONG} 1`, SCAN, `${LONG} 2`]);

  await press(page, button(dialog, `Move ${SHORT} later`));
  await expect.poll(announced).toBe(`${SHORT} moved to position 2 of 5.`);
  await page.keyboard.press('Enter');
  await expect.poll(announced).toBe(`${SHORT} moved to position 3 of 5.`);
  expect(await hasFocus(button(dialog, `Move ${SHORT} later`))).toBe(true);
  await press(page, button(dialog, 'Remove Conveyance self-test'));
  await expect.poll(() => hasFocus(button(dialog, `Remove ${LONG} 1`))).toBe(true);
  await press(page, button(dialog, `Repeat ${SCAN}`));
  const secondScan = dialog.getByRole('group', { name: `Options of ${SCAN} 2` });
  await press(page, secondScan.getByRole('radio', { name: 'Thorough' }), 'ArrowRight');
  await press(page, button(dialog, 'Add Surface read'));
  await press(page, button(dialog, 'Add Seek stress'));
  await type(page, dialog.getByLabel('Type the serial to confirm'), 'SHELF005');
  await type(page, dialog.getByLabel('From', { exact: true }), '1.5 TB');
  await type(page, dialog.getByLabel('To', { exact: true }), '2tib');
  await type(page, dialog.getByLabel('Minutes'), '2.5\n');
  await sees(dialog, 'Only bytes 1,500,000,000,000 to 2,199,023,255,552: 699 GB of 12 TB');
  await expectSound(page);
  expect(starts).toEqual([]);

  await press(page, button(dialog, 'Erase and start'));
  await expect
    .poll(() => starts[0]?.plan)
    .toEqual([
      long,
      short,
      { stage: 'surface_validate', mode: 'thorough' },
      { stage: 'surface_validate', mode: 'fast' },
      long,
      { stage: 'surface_read', from_byte: 1.5e12, to_byte: 2 ** 41 },
      { stage: 'seek_stress', minutes: 2.5 },
    ]);
});

test("a list that is empty, or has a bad option, can't be started, and a scan brings the warning back", async () => {
  const { dialog, titles } = await openDialog('SHELF004');
  await button(dialog, 'Edit the stages').click();
  for (const title of [SCAN, LONG, SHORT]) await button(dialog, `Remove ${title}`).click();
  await sees(dialog, 'Add at least one stage.');
  expect(await hasFocus(button(dialog, `Add ${SHORT}`))).toBe(true);
  expect(await button(dialog, 'Start').isDisabled()).toBe(true);

  for (const title of ['Surface read', 'Seek stress']) await button(dialog, `Add ${title}`).click();
  for (const [label, wrong, message, right] of [
    ['From', 'half', 'Give a size', '1 TB'],
    ['From', '12 TB', 'SHELF004 ends at 12 TB.', '1 TB'],
    ['To', '1000 GB', 'It must be above From.', '12 TB'],
    ['Minutes', '1441', 'up to 1,440', '1440'],
  ]) {
    await dialog.getByLabel(label, { exact: true }).fill(wrong);
    await sees(dialog, message);
    expect(await button(dialog, 'Start').isDisabled(), wrong).toBe(true);
    await dialog.getByLabel(label, { exact: true }).fill(right);
    await expect.poll(() => button(dialog, 'Start').isEnabled()).toBe(true);
  }

  await button(dialog, 'Use a named plan').click();
  await button(dialog, 'Edit the stages').click();
  for (const _ of [1, 2]) await button(dialog, `Add ${SCAN}`).click();
  await sees(dialog, 'These scans write an SSD in full 8 times.');
  expect(await titles()).toEqual(['Surface read', 'Seek stress', `${SCAN} 1`, `${SCAN} 2`]);
  expect(await button(dialog, 'Erase and start').isDisabled()).toBe(true);
});

test('a mouse drags a stage, Escape gives that up, and a drag scrolls the longest list', async () => {
  const { page, dialog, titles, announced } = await openDialog('SHELF005');
  await button(dialog, 'Edit the stages').click();
  async function hold(title, to) {
    await dialog.getByText(title, { exact: true }).first().hover();
    await page.mouse.down();
    const { x, y } = await centreOf(to);
    await page.mouse.move(x, y, { steps: 4 });
  }
  await hold(SCAN, dialog.locator('.grip').first());
  await page.mouse.up();
  await expect.poll(titles).toEqual([SCAN, SHORT, LONG]);
  expect(await announced()).toBe(`${SCAN} moved to position 1 of 3.`);

  await hold(LONG, dialog.locator('.grip').first());
  await dialog.locator('[data-drag=held]').waitFor();
  await page.keyboard.press('Escape');
  await page.mouse.up();
  await dialog.locator('[data-drag=held]').waitFor({ state: 'detached' });
  expect(await titles()).toEqual([SCAN, SHORT, LONG]);

  await button(dialog, `Add ${SHORT}`).focus();
  for (let added = 0; added < 30; added++) await page.keyboard.press('Enter');
  await sees(dialog, 'A plan has at most 32 stages.');
  expect(await titles()).toHaveLength(32);
  await hold(LONG, dialog.locator('.dialog-foot'));
  const leftToScroll = (box) => box.scrollHeight - box.scrollTop - box.clientHeight;
  await expect.poll(() => dialog.locator('.dialog-body').evaluate(leftToScroll)).toBeLessThan(2);
  await page.mouse.up();
  await expect.poll(announced).toBe(`${LONG} moved to position 32 of 32.`);
});

test('a finger drags a stage by its grip, on a phone', async () => {
  const { page, dialog, titles } = await openDialog('SHELF005', { viewport: PHONE, hasTouch: true });
  await dialog.getByRole('radio', { name: /^Read-only/ }).tap();
  await button(dialog, 'Edit the stages').tap();
  const grips = dialog.locator('.grip');
  await grips.last().scrollIntoViewIfNeeded();
  const [from, to] = [await centreOf(grips.last()), await centreOf(grips.first())];
  const screen = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => screen.send('Input.dispatchTouchEvent', { type, touchPoints });
  await touch('touchStart', from);
  for (const y of [from.y - 30, to.y, to.y - 10]) await touch('touchMove', { x: from.x, y });
  await touch('touchEnd');
  await expect.poll(titles).toEqual([LONG, SHORT, 'Surface read']);
  await expectSound(page);
});
