import { statSync } from 'node:fs';
import { formatBytes } from '../src/domain/format.ts';
import { inPackage } from '../src/process/package.ts';
import { SHELF } from '../src/simulator/demo-shelf.ts';
import { launchChromium } from '../test/browser/chromium.ts';
import { spawnTestApp } from '../test/support/app.ts';
import { until } from '../test/support/until.ts';

const FILE = 'docs/screenshot.png';
const WIDTH = 1440;
const MAX_BYTES = 300_000;
const PATIENCE = { timeout: 600_000, interval: 500 };

type Demo = Awaited<ReturnType<typeof spawnTestApp>>;

/** Adds to the burn-ins that the demo starts by itself, and waits until there is a pass and a failure to show. */
async function fillShelf({ http, output }: Demo): Promise<void> {
  await until(() => output().includes('The other drives are yours'), PATIENCE);
  for (const [index, { serial, kind }] of Object.values(SHELF).entries()) {
    await http.patch(`drives/${serial}`, { location: kind === 'nvme' ? 'M.2' : `Bay ${index + 1}` });
  }

  const serials = [SHELF.hot, SHELF.slowRegion, SHELF.soldAsNew].map(({ serial }) => serial);
  const started = await http.post('burnin/start', { drive_ids: serials, confirm_serials: serials, operator: 'demo' });
  if (started.status !== 202) throw new Error(started.body.error.message);
  for (const { serial } of [SHELF.quick, SHELF.badBlocks]) {
    await until(async () => (await http.read(`drives/${serial}`)).job.finished_at, PATIENCE);
  }
}

async function photograph(url: string): Promise<void> {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: WIDTH, height: 1400 }, locale: 'en-GB' });
    await page.goto(url);
    await page.getByText('2 drives failed').waitFor();
    // It ends with a whole row.
    const lastRow = page.locator('tr', { hasText: SHELF.slowRegion.serial });
    const height = await lastRow.evaluate((row) => row.getBoundingClientRect().bottom);
    await page.screenshot({ path: inPackage(FILE), clip: { x: 0, y: 0, width: WIDTH, height } });
  } finally {
    await browser.close();
  }
}

const demo = await spawnTestApp({ POLL_INTERVAL_SECONDS: '1' }, { command: 'demo' });
try {
  await fillShelf(demo);
  await photograph(demo.url);
} finally {
  await demo.close();
}

const { size } = statSync(inPackage(FILE));
if (size > MAX_BYTES) throw new Error(`${FILE} has ${formatBytes(size)}; the limit is ${formatBytes(MAX_BYTES)}.`);
console.log(`Wrote ${FILE} (${formatBytes(size)}).`);
