import { expect } from 'vitest';
import { findShortfall, planProbe } from '../../../src/domain/scan/probe.ts';
import { rule } from '../../../src/domain/scan/rules.ts';
import type { Case } from '../bench.ts';
import { MIB, SIZE } from '../contract.ts';

const PROBE = { task: 'probe' };

export const PROBING: Case[] = [
  {
    name: 'a sound drive holds each label at its own address, and none looks like a signature',
    async run({ confirmed }) {
      const { scan, signatures } = await confirmed('fast', { bytes: 64 * MIB });
      const report = await scan.run(PROBE);
      expect(report).toMatchObject({ end: { how: 'finished' }, unsure: false, probe: { done: true }, output: [] });
      const { longest_run, spots } = planProbe(64 * MIB);
      const { run, labels } = report.probe;
      expect([run, ...labels.keys()]).toEqual([longest_run, ...labels.values()]);
      expect([...labels.keys()]).toEqual(expect.arrayContaining([...spots, run - 4096]));
      expect(await signatures()).toEqual([]);
    },
  },
  {
    name: 'it is behind the guard',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      drive.putData();
      const before = await drive.contents();
      expect((await scan.run(PROBE)).end.how).toBe('data');
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'a counterfeit shows where its addresses wrap',
    needs: 'flaws',
    async run({ confirmed }) {
      const { scan } = await confirmed('fast', { counterfeit: true });
      const { probe } = await scan.run(PROBE);
      const found = findShortfall(probe);
      expect(found).toEqual({ kind: 'overlap', from: 48 * MIB, to: 48 * MIB });
    },
  },
  {
    name: 'one that drops writes shows from where on, and more closely at its second try',
    needs: 'flaws',
    async run({ confirmed }) {
      const { scan } = await confirmed('fast', { dropping: true });
      scan.checkpoint = rule(scan, PROBE, await scan.run(PROBE)).checkpoint;
      const { outcome } = rule(scan, PROBE, await scan.run(PROBE));
      expect(outcome).toMatchObject({
        reason: 'FAKE CAPACITY',
        text: expect.stringMatching(/about 50\.\d MB.* dropped/),
      });
    },
  },
  {
    name: 'a block that takes no label ends it, with no label missed',
    needs: 'flaws',
    async run({ confirmed }) {
      const last = planProbe(SIZE).spots.at(-1);
      const { scan } = await confirmed('fast', { unwritable: [last] });
      expect((await scan.run(PROBE)).marks).toEqual([`error ${last}`, 'unsure', 'probed', 'end finished']);
    },
  },
];
