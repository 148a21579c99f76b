import { expect, test } from 'vitest';
import { button, expectSound, hasFocus, PHONE, press, rowOf, sees, topDialog, useBrowser } from './support.ts';

const { open, serveShelf } = useBrowser();

const drawerOf = (page, serial) => page.getByRole('dialog', { name: serial });

test('the list stays usable beside the drawer, by mouse and keyboard, and a phone gets the drawer alone', async () => {
  const { url } = await serveShelf();
  const page = await open(url);
  await rowOf(page, 'SHELF005').getByText('Ready').click();
  const { x } = await drawerOf(page, 'SHELF005').boundingBox();
  const table = await page.locator('.drive-table').boundingBox();
  expect(table.x + table.width).toBeLessThan(x);
  await page.getByLabel('Notes').fill('Of this drive alone');

  await rowOf(page, 'SHELF006').getByText('Ready').click();
  await drawerOf(page, 'SHELF006').waitFor();
  expect(await page.getByLabel('Notes').inputValue()).toBe('');
  expect(await page.locator('tr[aria-current]').innerText()).toContain('SHELF006');
  await expectSound(page);

  // Escape belongs to a dialog above the drawer, and to a field beside it.
  await button(rowOf(page, 'SHELF005'), 'Burn in SHELF005').click();
  await sees(topDialog(page), 'Type the serial to confirm');
  await page.keyboard.press('Escape');
  await page.getByLabel('Location of SHELF004').press('Escape');
  await expect.poll(() => page.getByRole('dialog').count()).toBe(1);

  const opener = rowOf(page, 'SHELF003').getByRole('button', { name: 'sdc' });
  await press(page, opener);
  await expect.poll(() => hasFocus(button(drawerOf(page, 'SHELF003'), 'Close'))).toBe(true);
  await page.setViewportSize(PHONE);
  await page.locator('dialog:modal').waitFor();
  expect((await drawerOf(page, 'SHELF003').boundingBox()).width).toBe(PHONE.width);
  await page.keyboard.press('Escape');
  await expect.poll(() => hasFocus(opener)).toBe(true);
});

test('a dialog stays above the drawer when the window narrows, with what was typed', async () => {
  const page = await open(`${(await serveShelf()).url}/?drive=SHELF005`);
  await button(drawerOf(page, 'SHELF005'), 'Burn in SHELF005').click();
  await page.getByLabel('Type the serial to confirm').fill('SHELF');
  await page.setViewportSize(PHONE);
  await page.locator('.side-panel:modal').waitFor({ state: 'attached' });
  await page.keyboard.type('005');
  await button(page, 'Erase and start').click({ trial: true });
  await button(page, 'Not now').click();
  await expect.poll(() => page.locator('dialog').count()).toBe(1);
});
