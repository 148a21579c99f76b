import { expect } from 'vitest';
import { isProven } from '../../../src/domain/scan/proof.ts';
import type { Case } from '../bench.ts';
import { BROKEN, MIB, SIZE } from '../contract.ts';

async function expectProof(scan, step, marks, signatures = []) {
  const report = await scan.run(step, signatures);
  expect(report.marks).toEqual([...marks, 'end finished']);
  expect(isProven(scan, step, report)).toBe(true);
  return report;
}

/** Sweeps a plan that is cut down to its first two segments. */
async function sweepTwo(scan, pattern) {
  scan.plan.segments.length = 2;
  for (const index of [0, 1]) await scan.run(scan.step('sweep', index, pattern));
}

export const TASKS: Case[] = [
  {
    name: 'clear leaves a blank drive as it is',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      const before = await drive.contents();
      await expectProof(scan, { task: 'clear' }, ['cleared']);
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'clear erases what was confirmed, among more signatures than a command line can hold',
    async run({ confirmed }) {
      const { drive, scan, signatures } = await confirmed();
      drive.putData();
      const others = Array.from({ length: 700 }, (_, index) => `${index}:0x1000:zfs_member:1234567890`);
      await expectProof(scan, { task: 'clear' }, ['cleared'], [...others, ...(await signatures())]);
      expect(await signatures()).toEqual([]);
    },
  },
  {
    name: 'sweep writes its pattern to its segment and the tail, and nowhere else',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      const { output } = await expectProof(scan, scan.step('sweep', 7, 0x55), [
        ...['tail written', 'badblocks 0', 'took', `units 4096 ${14 * MIB} ${16 * MIB}`, 'tail read', 'flushed'],
      ]);
      expect(output).toEqual([
        'Checking for bad blocks in read-write mode',
        'From block 3584 to 4095',
        'Testing with pattern 0x55: done',
        'Reading and comparing: done',
        'Pass completed, 0 bad blocks found. (0/0/0 errors)',
      ]);
      const [before, stamp] = [14 * MIB - 512, 14 * MIB].map((from) => ({ from, to: from + 512 }));
      const rest = { from: stamp.to, to: SIZE };
      expect([before, stamp, rest].map((range) => drive.holds(range, 0x55))).toEqual([false, false, true]);
    },
  },
  {
    name: "check_stamps finds each stamp, and tells one that is gone or is another round's",
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      const step = { task: 'check_stamps', pattern: 0xaa };
      await sweepTwo(scan, 0xaa);
      await expectProof(scan, step, ['stamp 0', `stamp ${2 * MIB}`]);
      drive.spoil(2 * MIB);
      expect((await scan.run(step)).marks).toEqual(['stamp 0', `lost ${2 * MIB}`, 'end finished']);
      scan.checkpoint = { ...scan.checkpoint, round: 1 };
      expect((await scan.run(step)).stamps).toEqual({ found: [], lost: [0, 2 * MIB] });
    },
  },
  {
    name: 'remove_stamps leaves only zeros',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      await sweepTwo(scan, 0);
      expect(drive.holds({ from: 0, to: 4 * MIB }, 0)).toBe(false);
      await expectProof(scan, { task: 'remove_stamps', pattern: 0 }, ['stamp 0', `stamp ${2 * MIB}`]);
      expect(drive.holds({ from: 0, to: 4 * MIB }, 0)).toBe(true);
    },
  },
  {
    name: 'fill writes a segment and the tail, and verify only reads them, unless it runs again',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed('fast');
      const [written, read] = [
        ['write 2048', 'tail written', 'flushed'],
        ['read 2048', 'tail read'],
      ];
      await expectProof(scan, scan.step('fill', 7), written);
      const before = await drive.contents();
      await expectProof(scan, scan.step('verify', 7), read);
      expect(await drive.contents()).toEqual(before);
      scan.checkpoint = { ...scan.checkpoint, unclean_runs: 1 };
      await expectProof(scan, scan.step('verify', 7), [...written, ...read]);
    },
  },
  {
    name: "verify takes no other job's fill for its own",
    async run({ confirmed, scanOf }) {
      const { listed, scan } = await confirmed('fast');
      await scanOf(listed, 'fast').run(scan.step('fill', 2));
      const report = await scan.run(scan.step('verify', 2));
      expect(report.suspects).toEqual([4 * MIB]);
      expect(isProven(scan, scan.step('verify', 2), report)).toBe(false);
    },
  },
  ...Object.entries({ thorough: 'sweep', fast: 'fill' }).flatMap(([mode, task]) => [
    {
      name: `a ${mode} second try writes wrong data again, and blames nothing that then holds`,
      async run({ confirmed }) {
        const { drive, scan } = await confirmed(mode);
        const [step, spoiled] = [scan.step(task, 2), 5 * MIB + 8192];
        await scan.run(step);
        drive.spoil(spoiled);
        if (mode === 'fast') expect((await scan.run(scan.step('verify', 2))).suspects).toEqual([spoiled]);
        scan.doubt([spoiled]);
        expect(await scan.run(step)).toMatchObject({ end: { how: 'finished' }, bad: [], unsure: false });
        scan.doubt([]);
        if (mode === 'fast') await expectProof(scan, scan.step('verify', 2), ['read 2048']);
        else expect(drive.holds({ from: spoiled, to: spoiled + 4096 }, 0xaa)).toBe(true);
      },
    },
    {
      name: `a ${mode} step whose tool fails proves nothing and lists nothing, and so does its rehearsal`,
      async run({ confirmed, breakTool, host }) {
        const { scan } = await confirmed(mode);
        await breakTool(mode === 'fast' ? 'fio' : 'badblocks');
        const report = await scan.run(scan.step(task, 2));
        expect(report.marks).toEqual(
          mode === 'fast'
            ? ['end broken fio exited with status 1']
            : ['badblocks 1', 'took', `units 4096 ${4 * MIB} ${6 * MIB}`, 'flushed', 'end finished'],
        );
        expect([report.output, isProven(scan, scan.step(task, 2), report)]).toEqual([[BROKEN], false]);
        expect(await host.rehearse(mode)).toContain(BROKEN);
        expect((await scan.rehearse()).marks).toEqual([
          mode === 'fast' ? 'end broken fio exited with status 1' : 'end broken badblocks failed',
        ]);
      },
    },
    {
      name: `a ${mode} rehearsal passes, on a file and on the drive, and writes nothing`,
      async run({ confirmed, host }) {
        const { drive, scan } = await confirmed(mode);
        const before = await drive.contents();
        expect(await host.rehearse(mode)).toBeNull();
        expect((await scan.rehearse()).end.how).toBe('finished');
        expect(await drive.contents()).toEqual(before);
      },
    },
    {
      name: `a ${mode} rehearsal shows that its reads reach the drive`,
      needs: 'kernel',
      async run({ confirmed }) {
        expect((await (await confirmed(mode)).scan.rehearse()).marks.slice(-2)).toEqual(['direct', 'end finished']);
      },
    },
  ]),
  {
    name: "a second try says so if it can't get past the drive's cache",
    async run({ confirmed }) {
      const { scan } = await confirmed('thorough', { bytes: MIB });
      await scan.run(scan.step('sweep', 2));
      scan.doubt([MIB / 4 + 8192]);
      expect((await scan.run(scan.step('sweep', 2))).marks).toEqual(['unsure', 'end finished']);
    },
  },
];
