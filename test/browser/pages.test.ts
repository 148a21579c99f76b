import { gzipSync } from 'node:zlib';
import { create } from 'qrcode';
import { describe, expect, test } from 'vitest';
import { addJob, endJob, report, TOKENS } from '../api/support.ts';
import { BOOT, seedDrives, seedScan, serialOf } from './seed.ts';
import { button, expectSound, logIn, PHONE, pagesOf, REFUSED, sees, useBrowser } from './support.ts';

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
      `/drives/${encodeURIComponent(id)}`,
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
  const page = await open(`${url}/history/${failed.id}/print`);
  await page.getByRole('img', { name: /^QR code/ }).waitFor();
  await expect.poll(() => page.locator('.plot-paper canvas').count()).toBe(2);
  // 40 bad blocks within one cell; a slow segment over five, and slow reads in one more.
  await page.getByRole('img', { name: /Slow: [56], Bad: 1\./ }).waitFor();
  await sees(page, 'Slowest 40 MB/s, fastest 260 MB/s');
  await expectSound(page);
  for (const format of ['A4', 'Letter']) expect(await pagesOf(page, format), format).toBe(1);
});

describe("the report's QR code", () => {
  /** What is drawn is, square for square, the code of `text`. */
  async function expectCode(page, text, caption) {
    const { size, data } = create(text).modules;
    const path = await page.locator('.qr-code path').getAttribute('d');
    const drawn = [...path.matchAll(/M(\d+) (\d+)/g)].map(([, x, y]) => Number(y) * size + Number(x));
    expect(drawn, text).toEqual([...data].flatMap((dark, index) => (dark ? index : [])));
    expect(await page.locator('.qr-code figcaption').innerText()).toBe(caption);
  }

  async function openReport(environment) {
    const { url, store } = await serve({ environment: { ...TOKENS, ...environment } });
    const end = (serial, stages, state, more = {}) =>
      endJob(store, addJob(store, serial, { stages }), state, { finished_at: '2026-03-01T23:30:00.000Z', ...more });
    end('FULL', ['precheck', 'short_smart', 'long_smart', 'surface_validate', 'final_check'], 'passed');
    end('READ', ['surface_read'], 'passed');
    end('BAD', ['surface_validate'], 'failed', { failure_reason: 'SURFACE VALIDATE' });
    const page = await open(`${url}/jobs/1`);
    await logIn(page, TOKENS.readonly_token);
    return { url, page };
  }

  test('holds the serial, verdict and date, where no phone could open a link', async () => {
    const caption = 'Serial, verdict and date';
    const full = 'Serial FULL\nPassed\nStandard burn-in\n2026-03-01';
    await expectCode((await openReport({ app_url: 'http://localhost:8080' })).page, full, caption);
    const { url, page } = await openReport({});
    await expectCode(page, full, caption);
    await page.goto(`${url}/jobs/2`);
    await expectCode(page, 'Serial READ\nRead-only pass, not a full burn-in\nRead-only test\n2026-03-01', caption);
    await page.goto(`${url}/jobs/3`);
    await expectCode(page, 'Serial BAD\nFailed, SURFACE VALIDATE\nCustom burn-in\n2026-03-01', caption);
  });

  test('is a link once APP_URL is set', async () => {
    const { page } = await openReport({ app_url: 'http://burnin.example' });
    await expectCode(page, 'http://burnin.example/jobs/1', 'Opens this report');
  });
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

test('the API page lets an admin try a removal too', async () => {
  const page = await open(`${(await serveShelf()).url}/api`);
  await page.locator('.opblock-delete .opblock-summary-method').first().click();
  await button(page, 'Try it out').waitFor();
});
