import { expect, test } from 'vitest';
import { serialOf } from './seed.ts';
import { endless } from './specs.ts';
import { button, useBrowser } from './support.ts';

const SERIALS = Array.from({ length: 60 }, (_, index) => serialOf(index));

const { open, useApp } = useBrowser();
const world = useApp(
  SERIALS.map((serial) => endless(serial)),
  { env: { MAX_PARALLEL_BURNINS: '60', POLL_INTERVAL_SECONDS: '3' } },
);

test('focus, typing, selection and scroll are kept while 60 burn-ins run', async () => {
  const { url, http } = world.app;
  const page = await open(url);
  await page.getByLabel('Select all').check();
  await button(page, 'Burn in 60 drives').click();
  for (const name of ['Choose other tests', 'Edit the stages']) await button(page, name).click();
  for (const name of ['Short self-test', 'Long self-test']) await button(page, `Remove ${name}`).click();
  await page.getByLabel('I have checked these 60 serials').check();
  await button(page, 'Erase and start').click();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await expect.poll(() => page.getByText(/Surface scan · /).count(), { interval: 500 }).toBe(60);

  await page.getByLabel('Select SHELF002').check();
  const location = page.getByLabel('Location of SHELF040');
  await location.pressSequentially('Shelf 2, ba');
  await page.keyboard.press('Shift+ArrowLeft');
  const scrolled = await page.evaluate(() => scrollY);
  expect(scrolled).toBeGreaterThan(0);

  const percents = () => page.locator('.job-progress strong').allTextContents();
  const before = await percents();
  await expect.poll(async () => (await percents()).filter((now, index) => now !== before[index])).toHaveLength(60);
  expect(await page.evaluate(() => scrollY)).toBe(scrolled);
  expect(await page.getByLabel('Select SHELF002').isChecked()).toBe(true);
  await page.keyboard.type('ay 4\n');
  await expect.poll(async () => (await http.read('drives/SHELF040')).location).toBe('Shelf 2, bay 4');

  await page.keyboard.type('0');
  await page.keyboard.press('Escape');
  await expect.poll(() => location.inputValue()).toBe('Shelf 2, bay 4');
  expect(await page.locator('.cell-serial .mono').allTextContents()).toEqual(SERIALS);
});
