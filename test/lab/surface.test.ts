import { execFileSync } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { FAST_SCAN, ONLY_SCAN, startLabApp } from '../virtual-host/app.ts';
import { contentsOf, lab, traffic } from '../virtual-host/lab.ts';

// The 4096-byte blocks that hold LAB-BAD's two unreadable sectors.
const BAD_BLOCKS = [300_000 * 512, 300_008 * 512];
let app;

beforeAll(async () => {
  app = await startLabApp();
});
afterAll(() => app?.close());

/** Spoils the drive's last byte from outside, and lists each value that the scan gives it from then on. */
async function watchLastByte(serial) {
  const image = openSync(await lab('image', serial), 'r+');
  const sector = Buffer.alloc(512, 0x01);
  const last = fstatSync(image).size - sector.length;
  writeSync(image, sector, 0, sector.length, last);
  const seen = [];
  function look() {
    readSync(image, sector, 0, sector.length, last);
    if (!sector.includes('capacity probe') && sector.at(-1) !== seen.at(-1)) seen.push(sector.at(-1));
  }
  look();
  const timer = setInterval(look, 100);
  return () => {
    clearInterval(timer);
    look();
    closeSync(image);
    return seen;
  };
}

async function measured(serial, options) {
  await app.reset(serial);
  const [before, lastByte] = await Promise.all([traffic(serial), watchLastByte(serial)]);
  const job = await app.burnIn(serial, options);
  const after = await traffic(serial);
  const sweeps = (kind) => Math.floor((after[kind] - before[kind]) / job.size_bytes);
  return { job, lastByte: lastByte(), sweeps: { written: sweeps('written'), read: sweeps('read') } };
}

describe.concurrent('thorough', () => {
  test.for([
    ['LAB-GOOD', 'passed'],
    ['LAB-ODD', 'passed'],
    ['LAB-4KN', 'skipped'],
    ['LAB-NVME', 'skipped'],
  ])(
    '%s passes, with every pattern written and read back, and ends all zeros',
    async ([serial, selfTests], { expect }) => {
      const { job, lastByte, sweeps } = await measured(serial, {});
      expect(job).toMatchObject({ state: 'passed', percent: 100, bad_blocks: 0 });
      expect(job.stages.map(({ state }) => state)).toEqual(['passed', selfTests, selfTests, 'passed', 'passed']);
      expect(job.warnings.filter((text) => /was skipped/.test(text))).toHaveLength(selfTests === 'skipped' ? 2 : 0);
      expect(lastByte).toEqual([0x01, 0xaa, 0x55, 0xff, 0x00]);
      expect(sweeps.written).toBe(4);
      expect(sweeps.read).toBeGreaterThanOrEqual(4);
      expect((await contentsOf(serial)).equals(Buffer.alloc(job.size_bytes))).toBe(true);
    },
  );
});

describe.each([
  ['thorough', ONLY_SCAN],
  ['fast', FAST_SCAN],
])('%s, on bad drives', (_mode, options) => {
  test.concurrent('LAB-BAD fails with its blocks listed, and in the mapfile', async ({ expect }) => {
    await app.reset('LAB-BAD');
    const job = await app.burnIn('LAB-BAD', options);
    expect(job).toMatchObject({ state: 'failed', failure_reason: 'SURFACE VALIDATE', bad_block_offsets: BAD_BLOCKS });
    expect(await app.logOf(job.id)).not.toContain('/proc/');
    const input = await app.http.read(`burnin/${job.id}/mapfile`);
    const listed = execFileSync('ddrescuelog', ['--block-size=4096', '--list-blocks=-', '-'], {
      input,
      encoding: 'utf8',
    });
    expect(
      listed
        .trim()
        .split('\n')
        .map((block) => block * 4096),
    ).toEqual(BAD_BLOCKS);
  });

  test.concurrent('LAB-FAKE fails with FAKE CAPACITY and its real size, with under 3% of it written', async ({
    expect,
  }) => {
    await app.reset('LAB-FAKE');
    const before = await traffic('LAB-FAKE');
    const job = await app.burnIn('LAB-FAKE', options);
    expect(job).toMatchObject({
      failure_reason: 'FAKE CAPACITY',
      error_text: expect.stringContaining('about 50.3 MB'),
    });
    expect((await traffic('LAB-FAKE')).written - before.written).toBeLessThan(0.03 * job.size_bytes);
  });
});

describe('fast', () => {
  test.concurrent.for(['LAB-GOOD', 'LAB-ODD'])(
    '%s passes on one write and one read of every byte',
    async (serial, { expect }) => {
      const { job, lastByte, sweeps } = await measured(serial, FAST_SCAN);
      expect(job).toMatchObject({ state: 'passed', bad_blocks: 0 });
      expect(lastByte).toHaveLength(2);
      expect(sweeps.written).toBe(1);
      expect(sweeps.read).toBeGreaterThanOrEqual(1);
    },
  );
});
