import { describe, expect, test } from 'vitest';
import { until } from '../support/until.ts';
import { expectProvenPass, stagesOf } from './proof.ts';
import { ENDLESS, FAST, LONG, SHORT, useRig } from './rig.ts';

const rig = useRig();
let seconds = 0;
const log = (...lines) => rig.host.kernelLog.push(...lines.map((line) => `[${(++seconds).toFixed(6)}] ${line}`));
const kernelLines = async (drive) => (await drive.read('log')).match(/(?<=kernel: \[[\d.]+\] ).*/g);
const portOf = (drive) => `ata${rig.host.drives.indexOf(drive.sim) + 1}`;

describe.concurrent("the kernel's log", () => {
  test("gives a job its own drive's troubles since it began, once each, and they fail nothing", async () => {
    const [drive, other] = [rig.add(ENDLESS), rig.add()];
    const [port, name] = [portOf(drive), rig.host.nameOf(drive.serial)];
    log(`${port}: COMRESET failed (errno=-16)`);
    await drive.start(LONG);
    await drive.testing();
    const own = [`${port}: SError: { UnrecovData 10B8B BadCRC }`, `${port}: hard resetting link`];
    log(own[0], `${portOf(other)}: hard resetting link`, `${port}0: hard resetting link`, own[1]);
    log(`${port}.00: configured for UDMA/133`, `I/O error, dev ${name}z, sector 8`);
    await until(() => kernelLines(drive));
    const last = `I/O error, dev ${name}, sector 2048 op 0x0:(READ)`;
    log(last);
    drive.sim.selfTests.end('passed');

    const warnings = [expect.stringMatching(/trouble on the drive's link \(2 lines.*cable/)];
    expect(await drive.ended()).toMatchObject({ state: 'passed', warnings });
    expect(await kernelLines(drive)).toEqual([...own, last]);
  });

  test('a medium error is logged, and is no word against the cable', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    await drive.testing();
    const lines = ['exception Emask 0x0 SAct 0x8 SErr 0x0 action 0x0', 'error: { UNC }'];
    log(...lines.map((line) => `${portOf(drive)}.00: ${line}`));
    drive.sim.selfTests.end('failed');
    expect(await drive.ended()).toMatchObject({ state: 'failed', warnings: [] });
    expect(await kernelLines(drive)).toHaveLength(2);
  });

  test('says why a drive has gone', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    await drive.testing();
    log(`${portOf(drive)}: SATA link down (SStatus 0 SControl 300)`);
    rig.host.pull(drive.serial);
    expect(await until(() => kernelLines(drive))).toEqual([expect.stringContaining('SATA link down')]);
    await drive.cancel();
  });

  test('a flood is cut short', async () => {
    const drive = rig.add(ENDLESS);
    await drive.start(LONG);
    await drive.testing();
    log(...Array(300).fill(`Buffer I/O error on dev ${rig.host.nameOf(drive.serial)}1, logical block 0`));
    await until(async () => (await drive.read('log')).includes('kernel: and 260 more lines'));
    await drive.cancel();
  });
});

test("a host that won't show its kernel's log stops nothing", async ({ onTestFinished }) => {
  rig.host.refusingTools.set('dmesg', 'dmesg: read kernel buffer failed: Operation not permitted');
  onTestFinished(() => rig.host.refusingTools.clear());
  expect(await rig.add().run(SHORT)).toMatchObject({ state: 'passed', warnings: [] });
});

test.concurrent.each([
  [{ hpa: 2_000_000 }, /hides 1.02 GB in a host protected area \(HPA\)\. .*left as it is/],
  [{ hpa: 2113, dco: 4e9 }, /hides 1.08 MB in .*HPA\) and 2.05 TB by .*DCO/],
])('a hidden area, %o, is a warning with its size', async (hidden, text) => {
  expect(await rig.add({ hidden }).run(SHORT)).toMatchObject({
    state: 'passed',
    warnings: [expect.stringMatching(text)],
  });
});

test.concurrent('self-tests that a USB bridge refuses are skipped with a warning, and the scan runs', async () => {
  const drive = rig.add({ kind: 'nvme', bridge: { serial: '012345678903', model: 'RTL9210', smart: 'auto' } });
  await drive.listed();
  await drive.start({ surface_mode: FAST.surface_mode });
  const job = await expectProvenPass(drive);
  expect(stagesOf(job).slice(1, 4)).toEqual(['short_smart skipped', 'long_smart skipped', 'surface_validate passed']);
  expect(job.warnings).toEqual(Array(2).fill(expect.stringMatching(/skipped.*USB bridge.*command 0x14 not supported/)));
});
