import { describe, expect, test, vi } from 'vitest';
import { jobAlert } from '../../src/domain/alerts/alert.ts';
import { addJob, endJob } from '../api/support.ts';
import { BOOT, OLD_POOL, seedDrives, seedScan } from './seed.ts';
import { button, hasFocus, press, rowOf, sees, tabTo, topDialog, useBrowser } from './support.ts';

const { open, serve, serveShelf } = useBrowser();

describe('the drives', () => {
  test('are counted, filtered and searched, and a reload keeps the filter', async () => {
    const { url } = await serveShelf();
    const page = await open(url);
    const serials = () => page.locator('.cell-serial .mono').allTextContents();
    await sees(page, '1 drive failed');
    expect(await page.locator('.chip').allTextContents()).toEqual([
      'All 6',
      'Under way 1',
      'Failed 1',
      'Passed 0',
      'Idle 4',
    ]);
    expect(await rowOf(page, 'SHELF003').innerText()).toMatch(/40\.00% overall.*4 d 17 h elapsed\s+ETA /s);
    expect(
      await rowOf(page, 'SHELF001')
        .getByRole('button', { name: /Burn in/ })
        .count(),
    ).toBe(0);

    await button(page, 'Idle 4').click();
    await page.getByLabel('Search drives').fill('SDE model');
    await page.reload();
    await expect.poll(serials).toEqual(['SHELF005']);
    await page.getByLabel('Search drives').fill('no such thing');
    await button(page, 'Show all drives').click();
    await expect.poll(serials).toHaveLength(6);
  });

  test('show progress to a hundredth of a percent, and never 100% early', async () => {
    const { url, store, running } = await serveShelf();
    const page = await open(url);
    for (const [percent, text] of [
      [0.0099, '0.00%'],
      [0.29, '0.29%'],
      [99.9999, '99.99%'],
    ]) {
      store.jobs.update(running.id, { percent });
      await expect.poll(() => rowOf(page, 'SHELF003').locator('.job-progress strong').innerText()).toBe(text);
    }
  });

  test('are said to be stale when the last poll is too old', async () => {
    const { url } = await serveShelf({ environment: { stale_threshold_seconds: 1 } });
    await sees(await open(url), 'The data is stale.');
  });

  test('that failed are listed apart once they have been unplugged for a day', async () => {
    const { url, store } = await serve();
    vi.setSystemTime(Date.now() - 25 * 3_600_000);
    for (const { id } of seedDrives(store, 3).slice(1)) endJob(store, addJob(store, id), 'failed');
    vi.useRealTimers();
    seedDrives(store, 2);
    seedDrives(store, 1);
    const page = await open(url);
    await sees(rowOf(page, 'SHELF002'), 'Not connected');
    await button(page, 'All 2').waitFor();
    await button(page, 'Removed 1').click();
    await expect.poll(() => page.locator('.cell-serial .mono').allTextContents()).toEqual(['SHELF003']);
  });

  test('forecast the end of the queue, as slots come free', async () => {
    const { url, store } = await serve();
    const drives = seedDrives(store, 5);
    seedScan(store, drives[0], 90);
    seedScan(store, drives[1], 80);
    for (const { id } of drives.slice(2)) addJob(store, id, { stages: ['long_smart'] });
    const page = await open(url);
    // Two slots come free in 10 h and 20 h, and each of the three queued takes 15 h: 25, 35 and 40.
    await sees(page.getByRole('region', { name: 'Overview' }), '1 d 16 h');
  });

  test("show an SSD's wear and spare, and FARM hours", async () => {
    const { url } = await serveShelf();
    const page = await open(`${url}/?drive=SHELF004&tab=smart`);
    for (const text of ['7% used', '99% left', 'this is a used drive']) await sees(topDialog(page), text);
    const farm = page.getByRole('row', { name: 'FARM hours' }).getByRole('cell');
    expect([await farm.innerText(), await farm.getAttribute('data-tone')]).toEqual(['28,000', 'warn']);
  });

  test('follow live output, mark bad sectors, and stop following when scrolled back', async () => {
    const { url, store, running } = await serveShelf();
    store.logs.append(
      running.id,
      'Pass completed, 0 bad blocks found.\nChecking for bad blocks in read-only mode\n'.repeat(40),
    );
    const page = await open(`${url}/?drive=SHELF003`);
    const log = page.getByRole('log');
    const fromEnd = () => log.evaluate((box) => box.scrollHeight - box.scrollTop - box.clientHeight);
    await sees(log, 'Pass completed');
    store.logs.append(running.id, 'Bad block at byte 8192: unreadable.');
    await expect.poll(() => log.locator('.bad-line').allInnerTexts()).toEqual([expect.stringContaining('byte 8192')]);
    expect(await fromEnd()).toBeLessThan(2);

    await log.evaluate((box) => box.scrollTo(0, 0));
    await expect.poll(() => page.getByLabel('Auto-scroll').isChecked()).toBe(false);
    store.logs.append(running.id, 'One more line.');
    await sees(log, 'One more line.');
    expect(await log.evaluate((box) => box.scrollTop)).toBe(0);
  });

  test('raise a browser notification for an alert, once that is turned on', async () => {
    const { url, store, failed } = await serveShelf();
    const page = await open(url);
    await page.addInitScript(`
      window.shown = [];
      window.Notification = class extends EventTarget {
        static requestPermission = async () => 'granted';
        constructor(title, { body }) { super(); shown.push([title, body]); }
      };`);
    await page.reload();
    await button(page, 'Browser notifications').click();
    await page.getByRole('button', { name: 'Browser notifications', pressed: true }).waitFor();
    store.alerts.raise(jobAlert('burnin_failed', failed));
    await expect.poll(() => page.evaluate('shown')).toEqual([['Burn-in failed: SHELF002', failed.error_text]]);
  });
});

describe('the start dialog', () => {
  async function serveStarts() {
    const starts = [];
    const startBurnIns = async (request) => {
      starts.push(request);
      return [];
    };
    return { starts, ...(await serveShelf({ control: { startBurnIns } })) };
  }

  test('sends nothing until the serial is typed and the data is given up, all by keyboard', async () => {
    const { url, starts } = await serveStarts();
    const page = await open(url);
    await press(page, button(page, 'Burn in SHELF004'));
    const dialog = topDialog(page);
    const start = button(dialog, 'Erase and start');
    for (const text of [
      'It holds the exported pool tank.',
      'writes an SSD in full four times',
      'Takes about 5 d 15 h',
    ]) {
      await sees(dialog, text);
    }

    await press(page, dialog.getByRole('radio', { name: /^Standard/ }), 'ArrowDown');
    await page.keyboard.press('ArrowDown');
    await press(page, dialog.getByRole('radio', { name: 'New drive' }), 'ArrowRight');
    await sees(dialog, 'Takes about 1 d 6 h');
    expect(await dialog.getByText('four times').count()).toBe(0);

    const serial = dialog.getByLabel('Type the serial to confirm');
    await press(page, dialog.getByLabel('Erase the existing data'), 'Space');
    await tabTo(page, serial);
    await page.keyboard.type('SHELF005\n');
    await sees(dialog, "That is not this drive's serial.");
    expect(await start.isDisabled()).toBe(true);
    await page.keyboard.press('Backspace');
    await page.keyboard.type('4');
    await press(page, start);
    await dialog.waitFor({ state: 'detached' });
    expect(starts).toEqual([
      {
        drive_ids: ['SHELF004'],
        confirm_serials: ['SHELF004'],
        erase_existing_data: true,
        operator: '',
        plan: 'express',
        policy: 'used',
      },
    ]);
    expect(await hasFocus(button(page, 'Burn in SHELF004'))).toBe(true);

    await press(page, rowOf(page, 'SHELF005').getByRole('button', { name: 'sde' }));
    await press(page, page.getByRole('tab', { name: 'Burn-in' }), 'ArrowRight');
    await sees(page, 'Watched values');
    await page.keyboard.press('Escape');
    await expect.poll(() => hasFocus(rowOf(page, 'SHELF005').getByRole('button', { name: 'sde' }))).toBe(true);
    await press(page, page.getByRole('link', { name: 'History', exact: true }));
    await press(page, page.getByRole('link', { name: 'SHELF002' }));
    await tabTo(page, button(page, 'Print report'));
  });

  test('asks again if more data turns up while it is open, and leaves locked drives out', async () => {
    const { url, store, starts } = await serveStarts();
    const page = await open(url);
    await page.getByLabel('Select all').check();
    await button(page, 'Burn in 3 drives').click();
    const dialog = topDialog(page);
    const start = button(dialog, 'Erase and start');
    await dialog.getByLabel('I have checked these 3 serials').check();
    expect(await start.isDisabled()).toBe(true);
    await dialog.getByLabel('Erase the existing data on 1 drive').check();
    expect(await start.isEnabled()).toBe(true);

    seedDrives(store, 6, { 0: BOOT, 3: OLD_POOL, 4: OLD_POOL });
    await dialog.getByLabel('Erase the existing data on 2 drives').waitFor();
    expect(await start.isDisabled()).toBe(true);
    await dialog.getByLabel('Erase the existing data on 2 drives').check();
    await start.click();
    await expect.poll(() => starts[0]?.confirm_serials).toEqual(['SHELF004', 'SHELF005', 'SHELF006']);
  });

  test('keeps what was typed when the start is refused', async () => {
    const { url } = await serveShelf();
    const page = await open(url, { expected: [/status of 503/] });
    await button(page, 'Burn in SHELF005').click();
    await page.getByLabel('Operator').fill('Night shift');
    await page.getByLabel('Type the serial to confirm').fill(' shelf005 ');
    await button(page, 'Erase and start').click();
    await topDialog(page).getByRole('alert').waitFor();
    expect(await page.getByLabel('Operator').inputValue()).toBe('Night shift');
  });
});
