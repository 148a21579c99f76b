import { expect } from 'vitest';
import { isProven } from '../../../src/domain/scan/proof.ts';
import type { Case } from '../bench.ts';
import { MIB } from '../contract.ts';

const FLAWED = [4 * MIB + 20 * 4096, 5 * MIB + 4096];

/** Two segments of a counterfeit that lie on the same place. */
function overlap(scan, task, pattern?) {
  scan.plan.segments = [MIB, 49 * MIB].map((from, index) => ({ index, from, to: from + MIB, tail_bytes: 0 }));
  return scan.plan.segments.map((segment) => ({ task, segment, ...(pattern && { pattern }) }));
}

const cases: Case[] = [
  ...[
    ['thorough', 'unreadable', 'sweep'],
    ['thorough', 'unwritable', 'sweep'],
    ['fast', 'unreadable', 'verify'],
    ['fast', 'unwritable', 'fill'],
  ].map(([mode, kind, task]) => ({
    name: `a ${mode} scan lists ${kind} blocks, blames them on a second try, and then counts them as covered`,
    async run({ confirmed }) {
      const { scan } = await confirmed(mode, { [kind]: FLAWED });
      const step = scan.step(task, 2);
      scan.threshold = FLAWED.length;
      if (task === 'verify') await scan.run(scan.step('fill', 2));
      const first = await scan.run(step);
      expect(first).toMatchObject({ end: { how: 'finished' }, bad: [] });
      expect(first.suspects).toEqual(expect.arrayContaining(FLAWED));
      expect(first.output.join('\n')).not.toContain('/proc/');
      expect(isProven(scan, step, first)).toBe(false);

      scan.doubt(first.suspects);
      const bad = FLAWED.map((offset) => ({ offset, kind }));
      expect(await scan.run(step)).toMatchObject({ end: { how: 'finished' }, bad, unsure: false });
      Object.assign(scan, { bad: FLAWED, unreadable: kind === 'unreadable' ? FLAWED : [] });
      scan.doubt([]);
      const again = await scan.run(step);
      expect(isProven(scan, step, again), JSON.stringify(again)).toBe(true);
    },
  })),
  {
    name: 'a sweep gives up at its limit, and proves nothing',
    async run({ confirmed }) {
      const { scan } = await confirmed('thorough', { unreadable: FLAWED });
      const report = await scan.run(scan.step('sweep', 2));
      expect(report).toMatchObject({ suspects: [FLAWED[0]], badblocks: { status: 0, completed: false, found: 1 } });
    },
  },
  {
    name: "a counterfeit's second segment overwrites the stamp of its first",
    async run({ confirmed }) {
      const { scan } = await confirmed('thorough', { counterfeit: true });
      for (const step of overlap(scan, 'sweep', 0xaa)) expect(isProven(scan, step, await scan.run(step))).toBe(true);
      const { marks } = await scan.run({ task: 'check_stamps', pattern: 0xaa });
      expect(marks).toEqual([`lost ${MIB}`, `stamp ${49 * MIB}`, 'end finished']);
    },
  },
  {
    name: "a counterfeit's fill is misplaced, and is again on a second try",
    async run({ confirmed }) {
      const { scan } = await confirmed('fast', { counterfeit: true });
      for (const step of overlap(scan, 'fill')) await scan.run(step);
      const [step] = overlap(scan, 'verify');
      const { suspects } = await scan.run(step);
      expect(suspects).toEqual([MIB]);
      scan.doubt(suspects);
      expect((await scan.run(step)).bad).toEqual([{ offset: MIB, kind: 'misplaced' }]);
    },
  },
  {
    name: 'a drive that is pulled under a step has moved, and is not blamed',
    async run({ held }) {
      const { drive, ended } = await held();
      await drive.pull();
      await drive.release();
      expect(await ended).toMatchObject({ end: { how: 'moved' }, bad: [], flushed: false });
    },
  },
];

export const BAD_DRIVES = cases.map((each): Case => ({ ...each, needs: 'flaws' }));
