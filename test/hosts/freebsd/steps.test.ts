import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { isProven } from '../../../src/domain/scan/proof.ts';
import { pathOf } from '../../support/confined-host.ts';
import { until } from '../../support/until.ts';
import { reach } from '../support.ts';
import { confirmed, withBufferedFio } from './confirmed.ts';
import { FSTAT, layer, MIB, openBy, putGpt, putZfs, SWAPINFO, zpoolStatus } from './transcripts.ts';

const onLinux = process.platform === 'linux';

const typesOf = (signatures) => [...new Set(signatures.map((each) => each.replace(/:0x\w+(:\w+):.*/, '$1')))];
function putPool(image, sector = 512) {
  putGpt(image, sector);
  putZfs(image, MIB, 3 * MIB);
}

describe.runIf(onLinux)("FreeBSD's probe", () => {
  test.each([
    ['nothing on a blank drive', () => {}, []],
    ['a pool in a partition', putPool, ['1:zfs_member', '1:contents', '0:dos', '0:gpt', '0:contents']],
    [
      'a pool behind a table whose start was zeroed',
      (image) => [putPool(image), image.fill(0, 0, 2 * MIB)],
      ['1:zfs_member', '1:contents', '0:gpt', '0:contents'],
    ],
    ['a pool on the whole drive', (image) => putZfs(image, 0, 4 * MIB), ['0:zfs_member', '0:contents']],
    ['ext4 on the whole drive', (image) => image.writeUInt16LE(0xef53, 1080), ['0:ext', '0:contents']],
    ['a detached geli', (image) => image.write('GEOM::ELI', image.length - 512), ['0:geli', '0:contents']],
  ])('finds %s', async (_, change, types) => {
    const bsd = await confirmed();
    bsd.put(change);
    expect(typesOf(await bsd.signatures())).toEqual(types);
  });

  test("fails on a drive that can't be read to its end", async () => {
    const bsd = await confirmed();
    bsd.write('ada0', Buffer.alloc(MIB));
    await expect(bsd.signatures()).rejects.toThrow('could not look for data on ada0');
  });

  test('finds a drive busy that the kernel has open, and fails while GEOM protects none', async () => {
    const bsd = await confirmed();
    bsd.show([{ ...bsd.disk, mode: [1, 1, 0] }]);
    expect((await bsd.host.probe(bsd.listed)).busy).toBe(true);
    bsd.say({ 'sysctl -n kern.geom.debugflags': '16' });
    await expect(bsd.signatures()).rejects.toThrow('sysctl kern.geom.debugflags=0');
  });
});

describe.runIf(onLinux)("FreeBSD's guard", () => {
  const says = (texts) => (bsd) => bsd.say(texts);
  const shows = (changes) => (bsd) => bsd.show([{ ...bsd.disk, ...changes }]);
  const breaks = (tool) => (bsd) => bsd.breakTool(tool);

  test.each([
    ['another drive has its name', shows({ ident: 'OTHER' }), 'moved', ''],
    [
      'it has joined a pool',
      says({ 'zpool status -P': zpoolStatus('tank', '/dev/ada0 ONLINE 0 0 0') }),
      'used',
      'pool tank',
    ],
    ['it is mounted', says({ 'mount -p': '/dev/ada0\t/mnt\tufs\trw\t2 2' }), 'used', 'mount /mnt'],
    ['it is swap', says({ swapinfo: `${SWAPINFO}\n/dev/ada0 4096 0 4096 0%` }), 'used', 'swap'],
    ['geli is attached', shows({ on: [layer(1, 'ELI', 'ada0.eli')] }), 'used', 'ada0.eli'],
    ['GEOM holds it for something unknown', shows({ mode: [1, 0, 1] }), 'used', 'r1w0e1'],
    ['the kernel has it open', shows({ mode: [1, 1, 0] }), 'used', 'the kernel'],
    [
      'a program has it open',
      says({ fstat: `${FSTAT}\n${openBy('bhyve', 812, 4, '/dev/ada0')}` }),
      'used',
      '812 bhyve',
    ],
    ['it has gained a pool', (bsd) => bsd.put(putPool), 'data', 'zfs_member'],
    ['GEOM protects no disk', says({ 'sysctl -n kern.geom.debugflags': '17' }), 'unchecked', 'debugflags'],
    ['GEOM gives no access counts', shows({ mode: ['?', '?', '?'] }), 'unchecked', 'no access counts'],
    ...['sysctl', 'zpool', 'mount', 'swapinfo', 'fstat'].map((tool) => [
      `${tool} fails`,
      breaks(tool),
      'unchecked',
      '',
    ]),
    ['od fails', (bsd) => bsd.replaceTool('od', 'exit 1'), 'unchecked', 'probed for data'],
    ['geom fails', breaks('geom'), 'moved', ''],
  ])('writes nothing if %s', async (_, change, how, detail) => {
    const bsd = await confirmed();
    bsd.replaceTool('badblocks', 'exit 1');
    change(bsd);
    const before = bsd.read('ada0');
    expect((await bsd.run()).end).toEqual({ how, detail: expect.stringContaining(detail) });
    expect(bsd.read('ada0').equals(before)).toBe(true);
  });

  test('writes nothing more once the name leads to another device', async () => {
    const bsd = await confirmed();
    bsd.replaceTool('badblocks', 'mv "$ROOT/dev/ada1" "$ROOT/dev/ada0"');
    const other = bsd.read('ada1');
    expect((await bsd.run()).end.how).toBe('moved');
    expect(bsd.read('ada0').equals(other)).toBe(true);
  });

  test.each([512, 4096])(
    'clears what was confirmed, and only while it is unchanged, in %d-byte sectors',
    async (sector) => {
      const bsd = await confirmed({ sector, bytes: 4 * MIB });
      bsd.put((image) => putPool(image, sector));
      const signatures = await bsd.signatures();
      bsd.put((image) => [putPool(image, sector), image.write('a new file', MIB + 600_000)]);
      expect((await bsd.run({ task: 'clear' }, signatures)).end.how).toBe('data');

      bsd.put((image) => putPool(image, sector));
      expect(await bsd.run({ task: 'clear' }, signatures)).toMatchObject({ end: { how: 'finished' }, cleared: true });
      // With the table back, the partition would show any label that is left.
      const image = bsd.read('ada0');
      putGpt(image, sector);
      bsd.write('ada0', image);
      expect(typesOf(await bsd.signatures())).not.toContain('1:zfs_member');
    },
  );
});

describe.runIf(onLinux)('a scan on FreeBSD', () => {
  async function prove(bsd, steps) {
    for (const step of steps) {
      const report = await bsd.run(step);
      expect(isProven(bsd.scan, step, report), JSON.stringify([step, report])).toBe(true);
    }
    expect(bsd.read('ada1').equals(Buffer.alloc(bsd.disk.bytes, 0x11))).toBe(true);
  }

  test.runIf(pathOf('badblocks'))('zeroes every byte with its last pattern, the tail too', async () => {
    const bsd = await confirmed();
    await prove(
      bsd,
      bsd.scan.plan.steps.filter(({ pattern }) => pattern === 0),
    );
    expect(bsd.read('ada0').equals(Buffer.alloc(bsd.disk.bytes))).toBe(true);
  });

  test.runIf(pathOf('fio'))('fills and verifies a segment without the option that its fio lacks', async () => {
    const bsd = await confirmed({}, 'fast');
    withBufferedFio(bsd);
    await prove(
      bsd,
      bsd.scan.plan.steps.filter(({ segment }) => segment?.index === 7),
    );
    expect(
      bsd
        .read('ada0')
        .subarray(4 * MIB)
        .toString(),
    ).toContain(bsd.name.runId);
  });

  test('outlives its connection, keeps a second job out, and is stopped for good', async () => {
    const bsd = await confirmed();
    bsd.replaceTool('badblocks', ': >"$ROOT/began"; sleep 170');
    const lost = bsd.run().catch((error) => error.kind);
    await until(() => existsSync(bsd.at('began')));
    bsd.host.close();
    expect(await lost).toBe('unreachable');

    const { host } = reach(bsd.login);
    const second = { runId: randomUUID(), launch: 1 };
    await host.runStep(second, bsd.listed, [], { TASK: 'clear' });
    expect((await host.stepReport(second)).end.how).toBe('busy');
    expect((await host.stepReport(bsd.name)).state).toBe('running');

    await host.endJob(bsd.name.runId);
    const left = readdirSync(bsd.at('var/run/drive-burnin')).filter((file) => file.startsWith(bsd.name.runId));
    expect(left).toEqual([`${bsd.name.runId}.stopped`]);
    second.launch++;
    await host.runStep(second, bsd.listed, [], { TASK: 'clear' });
    expect((await host.stepReport(second)).cleared).toBe(true);
  });
});
