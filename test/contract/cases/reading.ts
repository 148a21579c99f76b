import { expect } from 'vitest';
import { planFor } from '../../../src/domain/scan/plan.ts';
import { isProven } from '../../../src/domain/scan/proof.ts';
import type { Case } from '../bench.ts';
import { MIB, SIZE } from '../contract.ts';

const FLAWED = [4 * MIB + 20 * 4096, 5 * MIB + 4096];

/** A new drive, and a stage that only reads it. */
async function reading({ confirmed }, stage_name, options = {}, order = {}) {
  const made = await confirmed('thorough', order);
  made.scan.plan = planFor(made.listed.size_bytes, { stage_name, options });
  return made;
}

export const READING: Case[] = [
  {
    name: 'read covers its segment and the tail of a drive that has data and is in use, and changes nothing',
    async run(bench) {
      const { drive, scan } = await reading(bench, 'surface_read');
      drive.putData();
      await drive.use('program');
      const before = await drive.contents();
      const step = scan.step('read', 7);
      const report = await scan.run(step);
      expect(report).toMatchObject({ marks: ['read 2048', 'tail read', 'end finished'], output: [] });
      expect(isProven(scan, step, report)).toBe(true);
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'read works beside a mounted file system, in a range that is no whole request',
    needs: 'kernel',
    async run(bench) {
      const { drive, scan } = await reading(bench, 'surface_read', { from_byte: 5000, to_byte: 9 * MIB + 1 });
      await drive.use('mount');
      expect((await scan.run(scan.step('read', 0))).marks).toEqual(['read 1152', 'end finished']);
    },
  },
  {
    name: "a step that only reads refuses a name that has passed to another drive's hands",
    async run(bench) {
      const { drive, scan } = await reading(bench, 'surface_read');
      await drive.replug();
      expect((await scan.run(scan.step('read', 0))).marks).toEqual(['end moved']);
    },
  },
  {
    name: 'read lists unreadable blocks, blames them on a second try, and then counts them as covered',
    needs: 'flaws',
    async run(bench) {
      const { drive, scan } = await reading(bench, 'surface_read', {}, { unreadable: FLAWED });
      const [before, step] = [await drive.contents(), scan.step('read', 2)];
      scan.threshold = FLAWED.length;
      const first = await scan.run(step);
      expect(first).toMatchObject({ suspects: FLAWED, bad: [], moved: { read: { bytes: 2 * MIB - 2 * 4096 } } });
      expect(isProven(scan, step, first)).toBe(false);

      scan.doubt([...FLAWED, 4 * MIB, SIZE - 512]);
      expect((await scan.run(step)).bad).toEqual(FLAWED.map((offset) => ({ offset, kind: 'unreadable' })));
      Object.assign(scan, { bad: FLAWED, unreadable: FLAWED });
      scan.doubt([]);
      expect(isProven(scan, step, await scan.run(step))).toBe(true);
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'seek reads for its time, counts its reads, and changes nothing',
    async run(bench) {
      const { drive, scan } = await reading(bench, 'seek_stress', { minutes: 0.02 });
      drive.putData();
      const [before, [step]] = [await drive.contents(), scan.plan.steps];
      const report = await scan.run(step);
      expect(report).toMatchObject({ end: { how: 'finished' }, suspects: [], output: [] });
      expect(report.seeks.milliseconds).toBeGreaterThanOrEqual(1200);
      expect(isProven(scan, step, report)).toBe(true);
      expect(isProven(scan, { ...step, milliseconds: 60_000 }, report)).toBe(false);
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'seek stops at a block that it cannot read, in either half of the drive',
    needs: 'flaws',
    async run(bench) {
      const unreadable = Array.from({ length: 32 }, (_, index) => 768 * 1024 + index * 4096);
      const { scan } = await reading(bench, 'seek_stress', { minutes: 1 }, { bytes: MIB, unreadable });
      const report = await scan.run(scan.plan.steps[0]);
      expect(report.suspects).toEqual([expect.toBeOneOf(unreadable)]);
      expect(isProven(scan, scan.plan.steps[0], report)).toBe(false);
    },
  },
];
