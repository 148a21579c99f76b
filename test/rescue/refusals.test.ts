import { describe, expect, test } from 'vitest';
import { MAX_MAPFILE_LINES } from '../../src/domain/rescue/limits.ts';
import { MIB, useRig } from '../burnin/rig.ts';
import { startTrueNas } from '../hosts/truenas-server.ts';
import { addPair, mapfileOf, SIZE, unreadable } from './support.ts';

const rig = useRig();
const DATA = { data: { type: 'ntfs', label: 'Backups' } };

describe.concurrent('a start is refused, and nothing is written', () => {
  test.each([
    ['a mounted source', { use: { kind: 'mount', path: '/media' } }, {}, {}, 'DRIVE IN USE', /torn.*unmount it/],
    ['a source in a pool', { use: { kind: 'pool', name: 'tank' } }, {}, {}, 'DRIVE IN USE', /torn/],
    ['a target in use', {}, { use: { kind: 'swap' } }, {}, 'DRIVE IN USE', /swap/],
    ['a target with data', {}, DATA, {}, 'DRIVE HAS DATA', /destroys that.*erase_existing_data/],
    ['a smaller target', {}, { size_bytes: SIZE - 512 }, {}, 'DRIVE UNUSABLE', /no smaller/],
    ['another sector size', {}, { sector_bytes: 4096 }, {}, 'DRIVE UNUSABLE', /sectors are 4096/],
    ['a write-protected target', {}, { read_only: true }, {}, 'DRIVE UNUSABLE', /read-only/],
    ['no serial', {}, {}, { confirm_serial: undefined }, 'NOT CONFIRMED', /would erase the drive/],
    ['an unknown target', {}, {}, { target_id: 'NOPE' }, 'NO SUCH DRIVE', /NOPE/],
    [
      'a short mapfile',
      {},
      {},
      { mapfile: mapfileOf([0, MIB, '+']) },
      'BAD INPUT',
      /mapfile: line 2: it ends at 1,048,576/,
    ],
    [
      'a long domain',
      {},
      {},
      { domain: mapfileOf([0, 2 * SIZE, '+']) },
      'BAD INPUT',
      /domain: line 2: .*source has 67,108,864/,
    ],
    ['an empty domain', {}, {}, { domain: mapfileOf([0, SIZE, '?']) }, 'BAD INPUT', /no finished range/],
    ['an image in no folder', {}, {}, { image_path: '/mnt/nope/a.img' }, 'BAD INPUT', /folder/],
    ['an image among the devices', {}, {}, { image_path: '/dev/sdb.img' }, 'BAD INPUT', /devices/],
  ])('for %s', async (_, sourceSpec, targetSpec, options, reason, message) => {
    const { source, target, request } = addPair(rig, sourceSpec, targetSpec);
    const { status, body } = await request(options);
    expect(status).toBe(409);
    expect(body.error.drives).toMatchObject([{ reason, message: expect.stringMatching(message) }]);
    expect(body.error.message).toContain(source.id);
    expect(body.error.message.split(body.error.drives[0].message)).toHaveLength(2);
    expect([...source.writes(), ...target.writes()]).toEqual([]);
    expect(await rig.app.http.read(`burnin?kind=rescue&drive_id=${source.id}`)).toEqual([]);
  });

  test("for the source's serial, and for the source as its own target", async () => {
    const { source, request } = addPair(rig);
    expect((await request({ confirm_serial: source.serial })).body.error.message).toContain('NOT CONFIRMED');
    const onItself = { target_id: source.id, confirm_serial: source.serial, erase_existing_data: true };
    expect((await request(onItself)).body.error.message).toContain("can't also be the target");
  });

  test('for an image that exists, or has no room', async () => {
    const { request } = addPair(rig);
    rig.host.images.create('/mnt/tank/taken.img', 1);
    rig.host.images.folders.set('/mnt/small', SIZE - 1);
    expect((await request({ image_path: '/mnt/tank/taken.img' })).body.error.message).toContain('exists already');
    expect((await request({ image_path: '/mnt/small/a.img' })).body.error.message).toContain('Make room');
    expect(rig.host.images.files.has('/mnt/small/a.img')).toBe(false);
  });

  test.each([
    [{ image_path: '/dev/sdb' }, /ending in \.img/],
    [{ image_path: 'here.img' }, /whole path/],
    [{ image_path: '/mnt/../dev/a.img' }, /no "\.\."/],
    [{ image_path: '/mnt/a\n.img' }, /control character/],
    [{ image_path: `/${'é'.repeat(300)}.img` }, /longer than 500 bytes/],
    [{ image_path: '/mnt/tank/a.img', target_id: 'ZL1' }, /either target_id or image_path/],
    [{ target_id: undefined }, /either target_id or image_path/],
    [{ image_path: '/mnt/tank/a.img', mapfile: mapfileOf([0, SIZE, '?']) }, /no rescue to continue/],
    [{ map_file: '' }, /map_file: not a key/],
    [{ retries: -1 }, /retries/],
    [{ fill: 'ones' }, /fill/],
    [{ mapfile: mapfileOf([0, 512, '+'], [1024, 512, '?']) }, /mapfile: line 3: .*gap/],
    [{ domain: 'hello' }, /domain: line 1: expected the status line/],
    [{ mapfile: `0 ? 1\n${'# comment\n'.repeat(MAX_MAPFILE_LINES)}` }, /line 250,001: it goes past the limit/],
  ])('for bad input: %#', async (options, message) => {
    const { status, body } = await addPair(rig).request(options);
    expect([status, body.error.message]).toEqual([400, expect.stringMatching(message)]);
  });
});

describe.concurrent('a start is not refused', () => {
  test.each([
    ['a write-protected source', { read_only: true }],
    ['a source whose first sector is unreadable', { flaws: [unreadable(0)] }],
    ['a source with no SMART', { smart: false }],
  ])('for %s', async (_, spec) => {
    expect(await addPair(rig, spec).run()).toMatchObject({ state: 'completed' });
  });

  test('for a target with data that may be erased', async () => {
    const { source, target, run } = addPair(rig, {}, DATA);
    expect(await run({ erase_existing_data: true })).toMatchObject({ state: 'completed' });
    expect(target.sim.data).toEqual(source.sim.data);
    expect(await source.read('log')).toMatch(/To be erased: .*ntfs/);
  });

  test('for a mapfile that is larger than any other request', async () => {
    const ranges = Array.from({ length: SIZE / 1024 }, (_, index) => [index * 1024, '0x00000400', '?']);
    const mapfile = mapfileOf(...ranges);
    expect(mapfile.length).toBeGreaterThan(MIB);
    expect(await addPair(rig).run({ mapfile })).toMatchObject({ state: 'completed', rescued_bytes: SIZE });
  });
});

test('a source may be in a pool that TrueNAS has exported, and not in one that it has imported', async () => {
  const [exported, imported] = [addPair(rig), addPair(rig)];
  const disks = [
    { name: 'sda', serial: exported.source.serial, exported: 'old' },
    { name: 'sdb', serial: imported.source.serial, pool: 'tank' },
  ];
  const { settings } = await startTrueNas({ disks });
  await rig.restart(
    Object.fromEntries(Object.entries(settings).map(([name, value]) => [name.toUpperCase(), `${value}`])),
  );

  expect((await imported.request()).body.error.drives).toMatchObject([{ reason: 'DRIVE IN USE' }]);
  expect(await exported.run()).toMatchObject({ state: 'completed' });
});
