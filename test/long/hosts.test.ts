import { describe, expect, onTestFinished, test } from 'vitest';
import { isProven } from '../../src/domain/scan/proof.ts';
import { eventually, ONLY_LONG, startLabApp } from '../virtual-host/app.ts';
import { asRoot, deviceOf, reachLab, setSmart, standIn, traffic, useGuest } from '../virtual-host/lab.ts';

const MIB = 2 ** 20;
const BAD_BLOCKS = [300_000 * 512, 300_008 * 512];

useGuest('debian');

describe('a bad drive', () => {
  async function expectItsBlocks({ drive, scanOf }) {
    const scan = scanOf(await drive('LAB-BAD'));
    expect(await scan.rehearse()).toMatchObject({ end: { how: 'finished' }, direct: true });
    const segment = { index: 4, from: 146 * MIB + 4096, to: 147 * MIB + 8192, tail_bytes: 0 };
    const step = { task: 'sweep', pattern: 0xaa, segment };
    scan.threshold = 2;
    const swept = await scan.run(step);
    expect([...new Set(swept.suspects)]).toEqual(BAD_BLOCKS);

    scan.checkpoint = { ...scan.checkpoint, suspects: swept.suspects };
    const before = await traffic('LAB-BAD');
    const { bad, unsure } = await scan.run(step);
    expect([bad, unsure]).toEqual([BAD_BLOCKS.map((offset) => ({ offset, kind: 'unreadable' })), false]);
    // Before each of the two tries, a sixteenth of this small drive is read to empty its cache.
    expect((await traffic('LAB-BAD')).read - before.read).toBeGreaterThan(2 * 16 * MIB);
    Object.assign(scan, { bad: BAD_BLOCKS, unreadable: BAD_BLOCKS });
    expect(isProven(scan, step, swept)).toBe(true);
    return swept;
  }

  test('has its blocks found on a host with no Perl, and with a dd and a find that fail', async () => {
    await asRoot('mv /usr/bin/perl /usr/bin/perl.away');
    onTestFinished(() => asRoot('mv /usr/bin/perl.away /usr/bin/perl'));
    for (const tool of ['dd', 'find']) await standIn(tool, 'exit 1');
    await expectItsBlocks(await reachLab('asker'));
  });

  test('has them found to the block on a host with pages of 64 KiB', async () => {
    await standIn('getconf', 'echo 65536');
    expect((await expectItsBlocks(await reachLab())).units).toEqual({
      bytes: 65536,
      from: 146 * MIB + 65536,
      to: 147 * MIB,
    });
  });
});

test("a checksum is 0.1.0's, and one that a tool failed to make is taken for no change of the data", async () => {
  const { host, drive, scanOf } = await reachLab();
  const listed = await drive('LAB-OLDDATA');
  const { signatures } = await host.probe(listed);
  const [sum] = (await asRoot(`dd if=/dev/${listed.devname}1 bs=1M count=1 iflag=direct status=none | cksum`)).split(
    ' ',
  );
  expect(signatures).toContain(`1:0x0:contents:${sum}`);

  const { written } = await traffic('LAB-OLDDATA');
  await standIn('perl', 'case $2 in copy) exit 1 ;; esac; exec /usr/bin/perl "$@"');
  expect((await scanOf(listed).run({ task: 'clear' }, signatures)).end.how).toBe('unchecked');
  await expect(host.probe(listed)).rejects.toThrow('could not look for data');
  expect((await traffic('LAB-OLDDATA')).written).toBe(written);
});

test("a rehearsal writes nothing, and finds a tool that reads from the host's cache", async () => {
  const { drive, scanOf } = await reachLab();
  const listed = await drive('LAB-20TB');
  const { written } = await traffic('LAB-20TB');
  for (const mode of ['thorough', 'fast'])
    expect(await scanOf(listed, mode).rehearse()).toMatchObject({ end: { how: 'finished' }, direct: true });
  await standIn(
    'badblocks',
    'shift $(($# - 3)); exec dd if="$1" of=/dev/null bs=8192 skip="$3" count=$(($2 - $3 + 1))',
  );
  expect((await scanOf(listed).rehearse()).end).toEqual({
    how: 'broken',
    detail: "badblocks read from the host's cache, not from the drive",
  });
  expect((await traffic('LAB-20TB')).written).toBe(written);
});

test('a listing works with the lsblk of util-linux 2.32, sees a program without a helper, and reads no drive', async () => {
  await standIn(
    'lsblk',
    'case $* in *PTTYPE*) echo "lsblk: unknown column: PTTYPE" >&2; exit 1 ;; esac; exec /usr/bin/lsblk "$@"',
  );
  const { host, drive, scanOf } = await reachLab();
  const pid = await asRoot(`sleep 600 <${deviceOf('LAB-4KN')} >/dev/null 2>&1 & echo $!`);
  onTestFinished(() => asRoot(`kill ${pid}`));
  expect((await scanOf(await drive('LAB-4KN')).run()).end).toEqual({ how: 'used', detail: `program ${pid} sleep` });

  await standIn('perl', 'exit 127');
  await asRoot('udevadm settle');
  const { read } = await traffic('LAB-OLDDATA');
  await eventually(async () => (await drive('LAB-4KN')).availability_reason.includes(`sleep (process ${pid})`));
  expect((await host.drives(0)).find(({ id }) => id === 'LAB-OLDDATA').availability).toBe('has_data');
  expect((await traffic('LAB-OLDDATA')).read).toBe(read);
});

test("a job ends in its precheck on a bad badblocks, and tells of a hidden area and the kernel's words", async () => {
  const app = await startLabApp({ POLL_INTERVAL_SECONDS: '4' });
  onTestFinished(app.close);
  await standIn('badblocks', 'exit 1');
  const { written } = await traffic('LAB-GOOD');
  const refused = await app.burnIn('LAB-GOOD');
  expect(refused).toMatchObject({ state: 'unknown', failure_reason: 'TOOL ERROR', stage_name: 'precheck' });
  expect(refused.error_text).toMatch(/rehearsal.*badblocks is in the package e2fsprogs/);
  expect((await traffic('LAB-GOOD')).written).toBe(written);
  expect((await app.burnin(['check-host'])).stdout).toMatch(/^FAILED +Thorough scan/m);

  await standIn('hdparm', '[ "$1" != -N ] || echo " max sectors   = 524288/526401, HPA is enabled"');
  await setSmart('LAB-GOOD', { 'long-seconds': 25 });
  onTestFinished(() => setSmart('LAB-GOOD', { 'long-seconds': 12 }));
  const id = await app.begin('LAB-GOOD', ONLY_LONG);
  const { devname } = await app.jobWhen(id, (job) => job.stage_name === 'long_smart');
  const [port] = /ata\d+/.exec(await asRoot(`readlink /sys/block/${devname}`));
  await asRoot(`echo '${port}: hard resetting link' >/dev/kmsg; echo 'I/O error, dev ${devname}, sector 8' >/dev/kmsg`);
  expect(await app.ended(id)).toMatchObject({
    state: 'passed',
    warnings: [expect.stringMatching(/hides 1.08 MB.*HPA/), expect.stringMatching(/link \(1 line.*cable/)],
  });
  expect((await app.logOf(id)).match(/kernel: .*/g)).toEqual([
    expect.stringContaining('hard resetting link'),
    expect.stringContaining('I/O error'),
  ]);
});
