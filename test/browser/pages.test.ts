import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { addJob, endJob, report } from '../api/support.ts';
import { BOOT, seedDrives, seedScan, serialOf } from './seed.ts';
import { button, expectSound, PHONE, pagesOf, REFUSED, sees, useBrowser } from './support.ts';

const { open, serve, serveShelf } = useBrowser();

describe('every page', () => {
  test('says so when it has nothing to show, or is refused', async () => {
    const { url } = await serve();
    const page = await open(url, { expected: [REFUSED] });
    const views = {
      '/': 'nas has no drives',
      '/?drive=GONE': 'No such drive',
      '/history': 'No burn-ins yet',
      '/history?state=wrong': /^state: /,
      '/audit': 'Nothing has happened yet',
      '/stats': 'No burn-ins yet',
      '/jobs/7': 'There is no job 7.',
    };
    for (const [path, text] of Object.entries(views)) {
      await page.goto(url + path);
      await sees(page, text);
    }
  });

  test("shows drives' and users' text as text", async () => {
    const { url, store } = await serve();
    const markup = `<img src=x onerror="document.title='ran'"><b>${'W'.repeat(80)}`;
    const id = 'A/B?c#d%';
    const [drive] = seedDrives(store, 1, {
      0: { ...BOOT, id, serial: markup, model: markup, availability_reason: markup },
    });
    store.drives.edit(id, { location: markup, notes: markup });
    store.drives.saveSmart(id, { report: report({ firmware: markup }), output: markup, deviceType: null });
    const job = seedScan(store, drive, 5, { serial: markup, operator: markup });
    store.logs.append(job.id, markup);
    store.jobs.warn(job.id, 'key', markup);
    endJob(store, job, 'failed', { failure_reason: 'SMART HEALTH', error_text: markup });
    store.audit.record('job_failed', markup, { drive_id: id, operator: markup });

    const page = await open(url, { viewport: PHONE });
    const drawer = (tab) => `/?${new URLSearchParams({ drive: id, tab })}`;
    for (const path of [
      '/',
      ...['burn-in', 'smart', 'events'].map(drawer),
      `/jobs/${job.id}`,
      '/history',
      '/audit',
      '/stats',
    ]) {
      await page.goto(url + path);
      await sees(path.includes('tab=') ? page.getByRole('tabpanel') : page, markup);
      await expectSound(page);
      expect(await page.locator('main img, main b').count()).toBe(0);
    }
  });

  test('is loaded first in under 150 kB, with no terminal, API viewer or schema library', async () => {
    const { url } = await serveShelf();
    const page = await open(url);
    await sees(page, 'SHELF006');
    const loaded = await page.evaluate(() => performance.getEntriesByType('resource').map(({ name }) => name));
    const files = [url, ...loaded.filter((name) => name.includes('/assets/'))];
    const texts = await Promise.all(files.map(async (file) => (await fetch(file)).text()));
    expect(texts.join()).toContain('Search drives');
    expect(texts.join()).not.toMatch(/xterm-screen|swagger-ui|ZodError/);
    expect(texts.reduce((bytes, text) => bytes + gzipSync(text).length, 0)).toBeLessThan(150_000);
  });
});

test('the fullest report prints on one page, of A4 and of Letter', async () => {
  const { url, failed } = await serveShelf();
  const page = await open(`${url}/jobs/${failed.id}`);
  await page.getByRole('img', { name: `QR code for ${url}/jobs/${failed.id}` }).waitFor();
  await expect.poll(() => page.locator('.plot-paper canvas').count()).toBe(2);
  // 40 bad blocks within one cell; a slow segment over five, and slow reads in one more.
  await page.getByRole('img', { name: /Slow: [56], Bad: 1\./ }).waitFor();
  await sees(page, 'Slowest 40 MB/s, fastest 260 MB/s');
  await expectSound(page);
  for (const format of ['A4', 'Letter']) expect(await pagesOf(page, format), format).toBe(1);
});

test('History pages through 10,000 jobs, and finds one by its serial', async () => {
  const { url, store } = await serve();
  store.transaction(() => {
    for (let index = 0; index < 10_000; index++) endJob(store, addJob(store, serialOf(index)), 'passed');
  });
  const page = await open(`${url}/history`);
  const ids = async () => (await page.locator('tbody td:first-child').allTextContents()).map(Number);
  const showsFrom = (id, length = 50) => expect.poll(ids).toEqual(Array.from({ length }, (_, index) => id - index));
  await showsFrom(10_000);
  for (const [name, first] of [
    ['Older', 9950],
    ['Older', 9900],
    ['Newer', 9950],
  ]) {
    await button(page, name).click();
    await showsFrom(first);
  }
  await page.goto(`${url}/history?before=31`);
  await showsFrom(30, 30);
  expect(await button(page, 'Older').isDisabled()).toBe(true);
  await page.getByLabel('Serial').fill('shelf7777');
  await showsFrom(7777, 1);
});

test('the API page tries a request', async () => {
  const { url } = await serveShelf();
  const page = await open(`${url}/api`);
  await page.getByText('List the drives').click();
  await button(page, 'Try it out').click();
  await button(page, 'Execute').click();
  await sees(page.locator('.live-responses-table'), 'SHELF001');
});
