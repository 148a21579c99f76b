import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually, FAST_SCAN, ONLY_SCAN, ONLY_SHORT, pastSegment, startLabApp } from '../virtual-host/app.ts';
import { asRoot, contentsOf, lab, reachLab, scanProcesses, throttle, traffic, useGuest } from '../virtual-host/lab.ts';

const POOL = ['LAB-ZFS', 'LAB-MIRROR', 'LAB-LOG', 'LAB-CACHE', 'LAB-HOTSPARE'];
const BAD = { state: 'failed', failure_reason: 'SURFACE VALIDATE', bad_block_offsets: [300_000 * 512, 300_008 * 512] };
const FAKE = { state: 'failed', failure_reason: 'FAKE CAPACITY' };
let app;

useGuest('nas');

function useTools(tools, user) {
  beforeAll(async () => {
    await lab('tools', tools);
    app = await startLabApp({ SSH_PASSWORD: 'lab' }, user);
  });
  afterAll(() => app?.close());
}

/** By the emulator's count, a pass read every byte from the drive, and not from the host's cache. */
async function expectDirectPass(serial, options, sweeps, image = serial) {
  const before = await traffic(image);
  const job = await app.burnIn(serial, options);
  expect(job).toMatchObject({ state: 'passed', error_text: null, bad_blocks: 0 });
  expect((await traffic(image)).read - before.read).toBeGreaterThanOrEqual(sweeps * job.size_bytes);
  expect(await app.logOf(job.id)).toContain("The kernel's count shows that its reads come from the drive");
}

describe('with sudo-rs and uutils, as a user whose sudo asks', () => {
  useTools('rust', 'asker');

  test('each member of the pool is refused', async () => {
    const reply = await app.request('', { drive_ids: POOL, confirm_serials: POOL, erase_existing_data: true });
    const refusals = POOL.map((drive_id) => ({
      drive_id,
      reason: 'DRIVE IN USE',
      message: expect.stringContaining('tank'),
    }));
    expect(reply).toMatchObject({ status: 409, body: { error: { drives: refusals } } });
  });

  test.concurrent('a default burn-in passes LAB-GOOD, and leaves it all zeros', async () => {
    await expectDirectPass('LAB-GOOD', {}, 4);
    expect((await contentsOf('LAB-GOOD')).equals(Buffer.alloc(256 * 2 ** 20))).toBe(true);
  });

  test.concurrent.for([
    ['LAB-BAD', BAD],
    ['LAB-FAKE', FAKE],
  ])('a default burn-in fails %s', async ([serial, verdict], { expect }) => {
    expect(await app.burnIn(serial)).toMatchObject(verdict);
  });

  test.concurrent('a fast scan clears an exported pool, and passes', () =>
    expectDirectPass('LAB-EXPORTED', { ...FAST_SCAN, erase_existing_data: true }, 1));
});

describe('with BusyBox', () => {
  useTools('busybox', 'admin');

  test.concurrent('a thorough scan passes', () => expectDirectPass('LAB-ODD', ONLY_SCAN, 4));
  test.concurrent('a fast scan clears old data, and passes', () =>
    expectDirectPass('LAB-OLDDATA', { ...FAST_SCAN, erase_existing_data: true }, 1));
  test.concurrent('a fast scan fails LAB-BAD', async ({ expect }) => {
    expect(await app.burnIn('LAB-BAD', FAST_SCAN)).toMatchObject(BAD);
  });
  test.concurrent('a member of the pool, and its log, are read and sought', async ({ expect }) => {
    const plan = [{ stage: 'surface_read' }, { stage: 'seek_stress', minutes: 0.05 }];
    for (const serial of ['LAB-MIRROR', 'LAB-LOG'])
      expect(await app.burnIn(serial, { plan, confirm_serials: [] })).toMatchObject({ state: 'passed' });
    expect(await asRoot('zpool status -x')).toBe('all pools are healthy');
  });

  test('a cancel leaves no process', async () => {
    const id = await app.begin('LAB-20TB', ONLY_SCAN);
    await app.jobWhen(id, (job) => job.bytes_per_second > 0);
    await app.cancel(id);
    await eventually(async () => (await scanProcesses()) === '', 60_000);
  });

  test('a stop is not called done while the drive still holds a write', async () => {
    const { drive, scanOf } = await reachLab();
    const scan = scanOf(await drive('LAB-SLOW'));
    await throttle('LAB-SLOW', 2 ** 14);
    const running = scan.run();
    await eventually(async () => (await traffic('LAB-SLOW')).written > 0);
    await eventually(async () => /^D.*badblocks/m.test(await asRoot('/usr/bin/ps -eo stat,comm')));
    await expect(scan.stop()).rejects.toThrow('could not stop the scan');
    await throttle('LAB-SLOW', 0);
    await running;
    await eventually(async () => (await scanProcesses()) === '');
    await scan.stop();
  });
});

describe('with its own tools', () => {
  useTools('stock', 'admin');

  test.concurrent.for([
    ['LAB-LUNS', 'lun0', 'lun1', 'LAB-LUN0', 'LAB-LUN1'],
    ['LAB-SPACES', 'ns1', 'ns2', 'LAB-NS1', 'LAB-NS2'],
  ])(
    '%s is two drives, and a scan of one leaves the other alone',
    async ([serial, first, second, ...images], { expect }) => {
      const parts = (await app.http.read('drives')).filter((drive) => drive.serial === serial);
      expect(parts).toMatchObject([first, second].map((unit) => ({ id: `${serial}-${unit}`, availability: 'free' })));
      await expectDirectPass(parts[1].id, { ...FAST_SCAN, confirm_serials: [serial] }, 1, images[1]);
      expect((await traffic(images[0])).written).toBe(0);
    },
  );

  test('two paths are still one drive, and twins stay unusable', async () => {
    const drives = await app.http.read('drives');
    const shown = (wanted) => drives.filter(({ serial }) => serial === wanted).map(({ availability }) => availability);
    expect([shown('LAB-PATHS'), shown('000000000000')]).toEqual([['free'], ['unusable', 'unusable']]);
    const id = await app.begin('LAB-PATHS', FAST_SCAN);
    await app.jobWhen(id, pastSegment(1));
    await app.cancel(id);
  });

  test('a host-managed zoned drive gets no scan, and may have self-tests', async () => {
    await asRoot('modprobe scsi_debug zbc=managed dev_size_mb=128 zone_size_mb=8 zone_nr_conv=1 sector_size=4096');
    const { id, serial } = await eventually(async () =>
      (await app.http.read('drives')).find(
        ({ model, availability_reason }) => model === 'scsi_debug' && /zoned/.test(availability_reason),
      ),
    );
    expect((await app.request(id, { confirm_serials: [serial] })).body.error.drives).toMatchObject([
      { reason: 'DRIVE UNUSABLE' },
    ]);
    expect((await app.request(id, ONLY_SHORT)).status).toBe(202);
  });
});
