import { expect, test } from 'vitest';
import { TOKENS } from '../api/support.ts';
import { fieldReport } from '../smart/samples.ts';
import { SCAN, seedDrives, seedScan } from './seed.ts';
import { button, expectSound, logIn, PHONE, sees, useBrowser } from './support.ts';

const { open, serve, useApp } = useBrowser();
const world = useApp([], { setUp: false });
const verdictOn = (page) => page.getByRole('region', { name: 'Verdict' });
const box = (page) => page.getByRole('textbox', { name: 'Report' });

async function drop(page, name, bytes, type = '') {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes, type]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name, { type }));
      return transfer;
    },
    [name, bytes, type],
  );
  await page.locator('h1').dispatchEvent('drop', { dataTransfer });
}

test('with no host, a pasted report gets its verdict, findings and readings, by the chosen policy', async () => {
  const page = await open(world.app.url);
  await page.getByRole('link', { name: 'Inspect' }).click();
  await box(page).fill(fieldReport('nvme-cli-media-errors'));
  await sees(verdictOn(page), 'Fail');
  await sees(page.getByRole('list', { name: 'Findings' }), /UNCORRECTABLE SECTORS.*7 media errors.*replace/);
  await sees(page.getByRole('row', { name: /Power-on hours/ }), '2,104');
  await expectSound(page);

  await page.getByLabel('Used drive').check();
  await sees(verdictOn(page), 'Warning');
  await box(page).fill(fieldReport('healthy-ata').replaceAll('\n', ' '));
  await sees(verdictOn(page), /lost its line breaks/);
  await box(page).fill('');
  await verdictOn(page).waitFor({ state: 'detached' });
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage, location.href]))).not.toMatch(
    /media|EX0/,
  );
});

test("a file is dropped or opened, as Windows saves it, and one that can't be a report is refused", async () => {
  const page = await open(`${(await serve()).url}/inspect`);
  await drop(page, 'seller.txt', [...Buffer.from(`\ufeff${fieldReport('crystaldiskinfo-pending')}`, 'utf16le')]);
  await sees(page, /24 pending sectors/);
  await drop(page, 'disk.img', 2_000_000);
  await sees(page.getByRole('alert'), /disk.img is over 1.05 MB/);
  await drop(page, 'photo.png', 10, 'image/png');
  await sees(page.getByRole('alert'), /Ask for the report as text/);
  const buffer = Buffer.from(fieldReport('healthy-sas'));
  await page.getByLabel('Open a file').setInputFiles({ name: 'sas.txt', mimeType: 'text/plain', buffer });
  await sees(verdictOn(page), 'Pass');
});

test('the read-only role may use it, and whatever is pasted stays text', async () => {
  const page = await open(`${(await serve({ environment: TOKENS })).url}/inspect`, { viewport: PHONE });
  await logIn(page, TOKENS.readonly_token);
  const markup = `<img src=x onerror="document.title='ran'"><b>${'W'.repeat(80)}`;
  await box(page).fill(fieldReport('sas-too-hot').replace('SA-1200', markup).replace('Warning -', markup));
  await button(page, 'Inspect').click();
  await sees(page.getByRole('list', { name: 'Findings' }), markup);
  await sees(page.getByRole('region', { name: 'Readings' }), markup);
  await expectSound(page);
  expect(await page.locator('main img, main b').count()).toBe(0);
});

test("a job's speed plot has its peers' line", async () => {
  const { url, store } = await serve();
  const jobs = seedDrives(store, 3).map((drive) => seedScan(store, { ...drive, model: 'TWIN' }, 50));
  for (const [index, { id, size_bytes }] of jobs.entries())
    for (let offset = 0; offset < size_bytes; offset += size_bytes / 8)
      store.surface.saveSegment(id, SCAN, {
        offset,
        length: size_bytes / 8,
        verified: true,
        bytes_per_second: index ? 250e6 : 100e6,
      });
  const page = await open(`${url}/jobs/${jobs[0].id}`);
  const plot = page.getByRole('img', { name: /Speed across the surface.*Dashed: the median of 2 other scans/ });
  await plot.locator('.plot-screen .u-over').hover();
  await expect.poll(() => plot.locator('.plot-screen .u-legend').innerText()).toMatch(/MB\/s\s*100\s*Peers\s*250/);
});
