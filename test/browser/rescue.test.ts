import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MAX_MAPFILE_CHARACTERS } from '../../src/domain/rescue/limits.ts';
import { TOKENS } from '../api/support.ts';
import { until } from '../support/until.ts';
import { BOOT, OLD_POOL, seedDrives, seedRescue, seedScan, seedWorstFailure } from './seed.ts';
import { quick } from './specs.ts';
import {
  button,
  DESKTOP,
  expectSound,
  linesOf,
  logIn,
  PHONE,
  REFUSED,
  region,
  sees,
  topDialog,
  useBrowser,
} from './support.ts';

const { open, serve, useApp } = useBrowser();

const MARKUP = '<img src=x onerror=alert(1)><b>';
const OFFER = "Rescue this drive's data";
const SERIAL = "Type the target's serial to confirm";
const PHOTOS = { data: { type: 'ext4', label: 'photos' } };
const BAD = 2 ** 35;

const rowNamed = (page, serial) => page.locator('tr', { has: page.locator('.cell-serial', { hasText: serial }) });
const file = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
const noteOf = (field) =>
  field.evaluate((input) => document.getElementById(input.getAttribute('aria-describedby')).textContent);

describe('with a real engine', () => {
  const world = useApp([
    quick('DYING', { ...PHOTOS, smart: { pending: 8 }, flaws: [{ offset: BAD, kind: 'unreadable' }] }),
    quick('SPARE', { data: { type: 'ntfs', label: 'Backups' } }),
    quick('SLOW', PHOTOS),
    quick('ROOMY'),
    quick('BROKEN', { size_bytes: 1e9, flaws: [{ offset: 2 ** 29, kind: 'unwritable' }] }),
    quick('SMALL', { ...PHOTOS, size_bytes: 1e9 }),
  ]);
  const driveOf = (serial) => world.app.http.read(`drives/${serial}`);

  test('a drive that failed its read-only test is copied, and the page says what is lost', async () => {
    await world.app.http.post('burnin/start', { drive_ids: ['DYING'], plan: 'read_only' });
    const failed = await until(async () => (await driveOf('DYING')).needs_reset && (await driveOf('DYING')).job);
    const page = await open(`${world.app.url}/jobs/${failed.id}`);
    const dialog = topDialog(page);
    const start = button(dialog, 'Overwrite the target and start');

    await button(page, 'Rescue its data').click();
    await sees(region(dialog, 'What is only read'), 'DYING');
    await dialog.getByRole('radio', { name: /^SPARE/ }).check();
    await sees(region(dialog, 'What will be erased'), /ntfs "Backups".*Overwriting the drive destroys that/);
    await dialog.getByLabel(SERIAL).fill('DYING');
    await sees(dialog, "That is the source's serial");
    await dialog.getByLabel(SERIAL).fill('SPARE');
    expect(await start.isDisabled()).toBe(true);
    await dialog.getByLabel('Erase the existing data').check();
    await start.click();

    const result = region(page, 'Result');
    await sees(result, '4.1 kB (4,096 bytes) could not be read. Where a read failed, the copy has zeros.');
    await sees(result, 'Unplug the source before you use the copy.');
    await sees(page, '8 sectors from LBA 67,108,864');
    await sees(page, 'Rescue completed: DYING');
    expect(await page.locator('main').innerText()).not.toMatch(/passed|verdict|burn-in|surface/i);
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('ddrescue mapfile').click()]);
    expect(readFileSync(await download.path(), 'utf8')).toContain('0x800000000  0x00001000  -');

    await region(page, 'Source and target').getByRole('link', { name: 'SPARE' }).click();
    await sees(region(page, 'Tests'), 'Rescue from DYING');
    await page.goto(`${world.app.url}/history?state=passed`);
    await page.getByLabel('Kind of test').selectOption('Rescues');
    await sees(page.locator('tr', { hasText: 'Rescue to SPARE' }), 'could not be read');
  });

  test('a rescue is paused, cancelled and continued from its mapfile', async () => {
    const source = world.host.drive('SLOW');
    source.note = ({ kind, from }) => {
      source.stalled ||= kind === 'read' && from >= 30e9 && from < 50e9;
    };
    const page = await open(`${world.app.url}/?drive=SLOW`);
    const dialog = topDialog(page);
    await button(page, OFFER).click();
    await dialog.getByRole('radio', { name: /^ROOMY/ }).check();
    await dialog.getByLabel(SERIAL).fill('ROOMY');
    await dialog.getByText('Options', { exact: true }).click();
    await dialog.getByLabel('Retries').fill('3');
    await dialog.getByLabel('Fill').selectOption('marker');
    await button(dialog, 'Overwrite the target and start').click();

    await sees(region(page, 'Progress'), 'Copying forward');
    await page.getByRole('img', { name: /Safe: .*Not tried: / }).waitFor();
    const first = (await driveOf('SLOW')).rescue_job;
    await button(page, 'Pause').click();
    await button(page, 'Resume').click();
    await button(page, 'Pause').waitFor();
    await button(page, 'Cancel rescue').click();
    await sees(dialog, 'What has been copied stays on the target.');
    await button(dialog, 'Cancel rescue').click();
    await sees(region(page, 'Result'), 'The copy is not whole');
    delete source.note;
    source.stalled = false;

    await region(page, 'Source and target').getByRole('link', { name: 'SLOW' }).click();
    await button(page, OFFER).click();
    await dialog.getByRole('radio', { name: /^ROOMY/ }).check();
    await sees(dialog, /It holds a part of a copy of SLOW/);
    await dialog.getByRole('link', { name: `job ${first.id}` }).click();

    await button(page, 'Continue').click();
    await dialog.getByLabel(SERIAL).fill('ROOMY');
    const [request] = await Promise.all([
      page.waitForRequest('**/rescue/start'),
      button(dialog, 'Overwrite the target and continue').click(),
    ]);
    expect(request.postDataJSON()).toMatchObject({ retries: 3, fill: 'marker', erase_existing_data: false });
    await sees(page, 'is there already');
    await sees(page, '100 GB copied, and nothing is lost.');

    await page.goto(`${world.app.url}/jobs/${first.id}`);
    await sees(page, `The target has since been given to job ${first.id + 1}.`);
    expect(await button(page, 'Continue').count()).toBe(0);
  });

  test('each refusal says its cause, and what was typed is kept', async () => {
    const page = await open(`${world.app.url}/drives/SMALL`, { expected: [REFUSED] });
    const dialog = topDialog(page);
    const [path, mapfile, domain] = ['Path of the image', 'Mapfile', 'Domain'].map((name) =>
      dialog.getByLabel(name, { exact: true }),
    );
    const start = button(dialog, 'Start');
    async function refuses(cause) {
      await start.click();
      await sees(dialog, cause);
    }
    await button(page, OFFER).click();
    await dialog.getByRole('radio', { name: /^An image file/ }).check();
    await path.fill('copy');
    await refuses(/^give the whole path/);
    await path.fill('/mnt/nowhere/copy.img');
    await refuses(/^The folder of/);
    await path.fill('/mnt/tank/copy.img');

    await dialog.getByText('Options', { exact: true }).click();
    for (const [text, cause] of [
      ['#'.repeat(MAX_MAPFILE_CHARACTERS + 1), /over the limit of 8 MiB/],
      ['0 ? 1\n0 512 !', /line 2: "!" is not a status/],
      ['0 ? 1\n0 1000000000 ?', /An image is a new file/],
    ]) {
      await mapfile.setInputFiles(file('old.map', text));
      await expect.poll(() => noteOf(mapfile)).toMatch(cause);
      expect(await start.isDisabled()).toBe(true);
    }
    await button(dialog, 'Remove the mapfile').click();
    await domain.setInputFiles(file('used.map', '0 ? 1\n0 1024000 ?'));
    await refuses('it has no finished range');
    await domain.setInputFiles(file('used.map', '0 ? 1\n0 1024000 +'));
    await start.click();
    await sees(
      region(page, 'Result'),
      '1.02 MB copied, and nothing is lost. 999 MB outside the domain was not copied.',
    );
    await sees(page, '/mnt/tank/copy.img');
  });

  test("a target that can't be written ends it, and is not offered for going on", async () => {
    const request = { source_id: 'SMALL', target_id: 'BROKEN', confirm_serial: 'BROKEN' };
    const { job } = (await world.app.http.post('rescue/start', request)).body;
    const page = await open(`${world.app.url}/jobs/${job.id}`);
    await sees(region(page, 'Result'), /Not finished.*The target can't be written/s);
    expect(await button(page, 'Continue').count()).toBe(0);
  });
});

describe('on a seeded shelf', () => {
  const LARGE = { size_bytes: 24e12, model: MARKUP };

  /** SHELF001 has failed and is being copied to 002, and 003 has data. Only 004 and 005 could take its copy. */
  async function serveRescue(options = {}) {
    const api = await serve(options);
    const drives = seedDrives(api.store, 10, {
      0: { ...LARGE, ...OLD_POOL },
      1: LARGE,
      2: { ...OLD_POOL, model: MARKUP },
      4: OLD_POOL,
      5: BOOT,
      6: { size_bytes: 12e12 - 512 },
      7: { sector_bytes: 4096 },
    });
    for (const index of [0, 8]) seedWorstFailure(api.store, drives[index]);
    seedScan(api.store, drives[9], 40);
    return { ...api, job: seedRescue(api.store, drives[0], drives[1], { operator: MARKUP }) };
  }

  test('both drives show their rescue and take no other job, and the source stays failed', async () => {
    const page = await open((await serveRescue()).url);
    const [source, target] = [rowNamed(page, 'SHELF001'), rowNamed(page, 'SHELF002')];
    await sees(source, 'Rescue to SHELF002');
    expect(await source.innerText()).toMatch(/Failed.*Source, only read.*50\.00%/s);
    expect(await target.innerText()).toMatch(/Target, overwritten.*Rescue from SHELF001.*50\.00%/s);
    expect(await source.locator('.button').allInnerTexts()).toEqual(['Reset', 'Pause', 'Cancel']);
    expect(await target.locator('.button').allInnerTexts()).toEqual(['Pause', 'Cancel']);
    expect(await source.or(target).getByRole('checkbox').count()).toBe(0);
    await sees(page.locator('.bay[data-tone="bad"]'), 'Source');
    await sees(page.locator('.bay[data-tone="busy"]'), 'Target');
  });

  test('only drives that fit are targets, and consent is for one of them', async () => {
    const { url, store } = await serveRescue();
    const page = await open(`${url}/?drive=SHELF003`);
    const dialog = topDialog(page);
    await button(page, OFFER).click();
    const offered = await dialog.locator('.choice strong').allInnerTexts();
    expect(offered).toEqual(['An image file', 'SHELF004', 'SHELF005']);
    await dialog.getByText("7 drives can't be the target").click();
    expect(await linesOf(dialog.locator('.target-choice ul'))).toEqual([
      'SHELF001 It has failed, and has not been reset.',
      'SHELF002 It is busy with job 4.',
      'SHELF006 It is the boot drive.',
      'SHELF007 It is 512 bytes smaller than the source.',
      "SHELF008 Its sectors are 4096 bytes, and the source's 512.",
      'SHELF009 It has failed, and has not been reset.',
      'SHELF010 It is busy with job 3.',
    ]);

    const start = button(dialog, 'Overwrite the target and start');
    await dialog.getByRole('radio', { name: /^SHELF005/ }).check();
    await dialog.getByLabel('Erase the existing data').check();
    await dialog.getByLabel(SERIAL).fill('SHELF005');
    await dialog.getByRole('radio', { name: /^SHELF004/ }).check();
    expect(await dialog.getByLabel(SERIAL).inputValue()).toBe('');
    await dialog.getByLabel(SERIAL).fill('SHELF004');
    expect(await start.isEnabled()).toBe(true);
    seedScan(store, store.drives.get('SHELF004'), 1);
    await sees(region(dialog, 'What will be erased'), 'It is busy with job 5.');
    expect(await start.isDisabled()).toBe(true);
  });

  test('is offered neither for a new drive nor to a read-only user', async () => {
    const { url, job } = await serveRescue({ environment: TOKENS });
    for (const [token, paths] of [
      [TOKENS.admin_token, ['/?drive=SHELF004', '/?drive=SHELF009']],
      [TOKENS.readonly_token, ['/?drive=SHELF003', '/drives/SHELF003', `/jobs/${job.id}`]],
    ]) {
      const page = await open(url);
      await logIn(page, token);
      await sees(page, 'SHELF010');
      for (const path of paths) {
        await page.goto(url + path);
        await sees(page, /Sector size|Power-on hours|Map of the source/);
        expect(await button(page, /rescue/i).count(), path).toBe(0);
      }
    }
  });

  test.for([DESKTOP, PHONE])('every view passes axe-core and fits a width of $width', async (viewport) => {
    const { url, job } = await serveRescue();
    const page = await open(`${url}/jobs/${job.id}`, { viewport });
    async function check(text) {
      await sees(page, text);
      await expectSound(page);
      expect(await page.locator('main img, main b').count()).toBe(0);
    }
    await check('1 sector from LBA');
    // One sector in 24 TB has a whole cell, and no two states differ by colour alone.
    expect((await page.locator('.rescue-map [data-state="bad"]').boundingBox()).width).toBeGreaterThan(6);
    const patterns = await page.locator('.rescue-legend [data-state]').evaluateAll((swatches) =>
      swatches.map((swatch) => {
        const { backgroundImage, boxShadow } = getComputedStyle(swatch);
        return (backgroundImage + boxShadow).replace(/(rgba?|color)\(.*?\)/g, '');
      }),
    );
    expect(new Set(patterns).size).toBe(6);

    await page.goto(url);
    await check('Rescue from SHELF001');
    await page.goto(`${url}/drives/SHELF003`);
    await button(page, OFFER).click();
    await page.getByRole('radio', { name: /^SHELF005/ }).check();
    await page.getByText('Options', { exact: true }).click();
    await check('Domain');
  });
});
