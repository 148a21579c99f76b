import { expect } from 'vitest';
import { continuedCheckpoint } from '../../../src/domain/scan/continuation.ts';
import { ruleOnMarks } from '../../../src/domain/scan/mark-rules.ts';
import { isProven } from '../../../src/domain/scan/proof.ts';
import type { Case } from '../bench.ts';
import { MIB } from '../contract.ts';

/** Proves the first segment, so that the second is next. */
async function afterOneSegment({ confirmed }, mode, order?) {
  const bench = await confirmed(mode, order);
  await bench.scan.run();
  bench.scan.checkpoint = { ...bench.scan.checkpoint, step: 2 };
  return bench;
}

const SIGNED = { thorough: 'stamp170', fast: 'fill' };
const PLAIN = { thorough: '170', fast: 'fill' };

export const MARKS: Case[] = [
  ...['thorough', 'fast'].flatMap((mode): Case[] => [
    {
      name: `a ${mode} step goes on over its marks, also in a job that continues it, and not over data with no signature`,
      async run(bench) {
        const { drive, listed, scan } = await afterOneSegment(bench, mode);
        const next = bench.scanOf(listed, mode);
        const from = { runId: scan.name.runId, holdsData: false, mayErase: false };
        next.checkpoint = continuedCheckpoint(scan.plan, scan.checkpoint, from);
        await bench.host.endJob(scan.name.runId);
        drive.flipBit(MIB);
        const report = await next.afterGap();
        expect([report.marks[0], isProven(next, next.plan.steps[2], report)]).toEqual(['marks 18', true]);

        next.checkpoint = { ...next.checkpoint, step: 3 };
        drive.spoil(3 * MIB);
        const before = await drive.contents();
        const { marks, read_back } = await next.afterGap();
        expect([marks[0], ...marks.slice(3, 7), marks.at(-1)]).toEqual([
          ...[`found 0 ${SIGNED[mode]}`, `found ${MIB} ${PLAIN[mode]}`, `found ${2 * MIB} ${SIGNED[mode]}`],
          ...[`found ${3 * MIB} other`, `found ${4 * MIB} 0`, 'end marks'],
        ]);
        expect(await drive.contents()).toEqual(before);
        expect(ruleOnMarks(next, read_back.found)).toEqual({ gone: { offsets: [3 * MIB], of: 18 } });
      },
    },
    {
      name: `a ${mode} second try writes nothing over another job's marks`,
      async run(bench) {
        const { drive, listed, scan } = await afterOneSegment(bench, mode);
        await bench.scanOf(listed, mode).run();
        const before = await drive.contents();
        scan.doubt([3 * MIB + 4096]);
        const { marks } = await scan.afterGap();
        expect([marks[0], marks.at(-1)]).toEqual(['found 0 other', 'end marks']);
        expect(await drive.contents()).toEqual(before);
      },
    },
  ]),
  {
    name: 'a stamp with a flipped bit is still known as ours',
    async run(bench) {
      const { drive, scan } = await afterOneSegment(bench, 'thorough');
      drive.flipBit(0);
      expect((await scan.afterGap()).marks[0]).toBe('found 0 stray');
    },
  },
  {
    name: "a mark that can't be read is a suspect when it is made, and is told from data later",
    needs: 'flaws',
    async run({ confirmed }) {
      const { scan } = await confirmed('fast', { unreadable: [MIB] });
      expect((await scan.run()).marks).toEqual(['write 2048', 'flushed', `suspect ${MIB}`, 'end finished']);
      scan.checkpoint = { ...scan.checkpoint, step: 2 };
      const { marks } = await scan.afterGap();
      expect([marks[3], marks.at(-1)]).toEqual([`found ${MIB} unreadable`, 'end marks']);
    },
  },
  {
    name: "a counterfeit's fill from another address is still known as ours",
    needs: 'flaws',
    async run({ confirmed }) {
      const { scan } = await confirmed('fast', { counterfeit: true });
      const segments = [MIB, 49 * MIB].map((from, index) => ({ index, from, to: from + MIB, tail_bytes: 0 }));
      const steps = ['fill', 'verify'].flatMap((task) => segments.map((segment) => ({ task, segment })));
      Object.assign(scan.plan, { segments, steps });
      for (const step of steps.slice(0, 2)) await scan.run(step);
      scan.checkpoint = { ...scan.checkpoint, step: 2 };
      const { found } = (await scan.afterGap()).read_back;
      expect([...found.values()]).toEqual(['stray', 'stray', 'fill', 'fill']);
      expect(ruleOnMarks(scan, found)).toMatchObject({ checkpoint: { step: 2 }, bad: [] });
    },
  },
];
