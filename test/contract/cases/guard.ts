import { expect } from 'vitest';
import type { Case } from '../bench.ts';
import { MIB, SIZE } from '../contract.ts';

/** The log holds the refusal and nothing else, and the drive has had no write. */
async function expectRefusal({ drive, scan }, end, signatures = [], step = scan.step('sweep', 3)) {
  const before = await drive.contents();
  const { state, marks } = await scan.run(step, signatures);
  expect(marks).toEqual([end instanceof RegExp ? expect.stringMatching(end) : end]);
  expect(state).toBe('over');
  expect(await drive.contents()).toEqual(before);
}

const expectToRun = async (scan, signatures = []) =>
  expect((await scan.run(scan.step('sweep', 3), signatures)).marks.at(-1)).toBe('end finished');

export const GUARD: Case[] = [
  {
    name: 'refuses a name that no longer leads to the confirmed drive',
    async run({ confirmed, host }) {
      const subject = await confirmed();
      await subject.drive.replug();
      await expectRefusal(subject, 'end moved');
      await expect(host.probe(subject.listed)).rejects.toMatchObject({ kind: 'moved' });
    },
  },
  {
    name: 'asks a drive in a dock for its serial, and refuses another',
    async run({ confirmed, scanOf }) {
      const { drive, listed } = await confirmed();
      const docked = (serial) => scanOf({ ...listed, device: { ...listed.device, serial, serial_from_smart: true } });
      await expectRefusal({ drive, scan: docked(drive.serial.slice(0, -1)) }, 'end moved');
      await expectToRun(docked(drive.serial));
    },
  },
  ...Object.entries({ array: 'end used array 2', program: /^end used program \d+ sleep$/ }).map(([kind, end]) => ({
    name: `refuses a drive that is in use: ${kind}`,
    async run({ confirmed }) {
      const subject = await confirmed();
      await subject.drive.use(kind);
      await expectRefusal(subject, end);
    },
  })),
  {
    name: 'refuses a drive that is in use: pool',
    async run({ confirmed }) {
      const { drive, scan, signatures } = await confirmed('thorough', { bytes: 128 * MIB });
      await drive.use('pool');
      const step = scan.step('sweep', 3);
      // zfs-fuse also shows as a program. A pool writes by itself, so the drive may well change.
      expect((await scan.run(step, await signatures())).marks).toEqual([
        expect.stringMatching(/^end used (pool contract|program \d+ zfs-fuse)$/),
      ]);
      expect(drive.holds({ from: step.segment.from + MIB, to: step.segment.from + 2 * MIB }, 0xaa)).toBe(false);
    },
  },
  ...['mount', 'swap', 'md'].map((kind) => ({
    name: `refuses a drive that the kernel holds, though its data is confirmed: ${kind}`,
    needs: 'kernel',
    async run({ confirmed, host }) {
      const subject = await confirmed();
      await subject.drive.use(kind);
      const { busy, signatures } = await host.probe(subject.listed);
      expect(busy).toBe(true);
      await expectRefusal(subject, 'end busy', signatures);
    },
  })),
  {
    name: "refuses a drive that another job's step holds, until that is over",
    needs: 'kernel',
    async run({ held, scanOf }) {
      const { drive, listed, ended } = await held();
      const other = scanOf(listed);
      await expectRefusal({ drive, scan: other }, 'end busy');
      await drive.release();
      await ended;
      await expectToRun(other);
    },
  },
  {
    name: 'refuses data that was not confirmed, in every kind of step',
    async run({ confirmed, scanOf }) {
      const { drive, listed, scan, signatures } = await confirmed();
      expect(await signatures()).toEqual([]);
      drive.putData();
      const found = await signatures();
      expect(found).toContainEqual(expect.stringContaining(':ext4:'));
      const end = `end data ${found[0]}`;
      for (const each of [scan, scanOf(listed, 'fast')]) {
        const oneOfEach = new Map(each.plan.steps.map((step) => [step.task, step]));
        for (const step of oneOfEach.values()) await expectRefusal({ drive, scan: each }, end, [], step);
      }
      scan.doubt([MIB]);
      await expectRefusal({ drive, scan }, end);
      expect(await signatures()).toEqual(found);
    },
  },
  {
    name: 'refuses confirmed data that has changed since',
    async run({ confirmed }) {
      const subject = await confirmed();
      subject.drive.putData();
      const signatures = await subject.signatures();
      subject.drive.changeData();
      await expectRefusal(subject, /^end data \d:0x0:contents:\d+$/, signatures, { task: 'clear' });
    },
  },
  {
    name: "refuses a drive that it can't probe for data",
    async run({ confirmed, breakTool }) {
      const subject = await confirmed();
      await breakTool('wipefs');
      await expectRefusal(subject, 'end unchecked the drive could not be probed for data');
      await expect(subject.signatures()).rejects.toThrow('could not look for data');
    },
  },
  {
    name: "refuses a drive whose users it can't list",
    async run({ confirmed, breakListingOfUsers }) {
      const subject = await confirmed();
      await breakListingOfUsers();
      await expectRefusal(subject, /^end unchecked what uses the drive could not be listed: ./);
    },
  },
  {
    name: 'refuses a drive that answers no read',
    needs: 'flaws',
    async run({ confirmed }) {
      const subject = await confirmed('thorough', { unreadable: [0, 8 * MIB, SIZE - 512] });
      await expectRefusal(subject, 'end unchecked the drive does not answer reads');
      await expect(subject.signatures()).rejects.toThrow("can't be read");
    },
  },
];
