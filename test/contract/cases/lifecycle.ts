import { expect } from 'vitest';
import { isProven } from '../../../src/domain/scan/proof.ts';
import { reach } from '../../hosts/support.ts';
import { until } from '../../support/until.ts';
import type { Case } from '../bench.ts';

async function expectStopped({ drive, scan }, launch) {
  const before = await drive.contents();
  scan.name.launch = launch - 1;
  expect((await scan.run(scan.step('sweep', 5))).marks).toEqual(['end stopped']);
  expect(await drive.contents()).toEqual(before);
}

export const LIFECYCLE: Case[] = [
  {
    name: 'a step is absent before it begins, and again once a later one has passed the guard',
    async run({ confirmed }) {
      const { scan } = await confirmed();
      expect(await scan.report(1)).toMatchObject({ state: 'absent', end: null });
      expect((await scan.run()).state).toBe('over');
      await scan.run();
      await until(async () => (await scan.report(1)).state === 'absent', { timeout: 30_000 });
      expect((await scan.report(2)).state).toBe('over');
    },
  },
  {
    name: 'a launch that is sent twice runs once',
    async run({ confirmed }) {
      const { drive, scan } = await confirmed();
      const first = await scan.run(scan.step('sweep', 0));
      const before = await drive.contents();
      scan.name.launch--;
      expect(await scan.run(scan.step('sweep', 5))).toEqual(first);
      expect(await drive.contents()).toEqual(before);
    },
  },
  {
    name: 'a step that arrives after a later one writes nothing',
    async run({ confirmed }) {
      const subject = await confirmed();
      subject.scan.name.launch = 9;
      await subject.scan.run();
      await expectStopped(subject, 9);
    },
  },
  {
    name: 'a step that arrives after its stop writes nothing, and the next one runs',
    async run({ confirmed }) {
      const subject = await confirmed();
      subject.scan.name.launch = 5;
      await subject.scan.stop();
      await expectStopped(subject, 5);
      expect((await subject.scan.run()).end.how).toBe('finished');
    },
  },
  {
    name: "a job's end stops its step, removes its logs, and refuses every later one",
    async run({ held, host }) {
      const subject = await held();
      await host.endJob(subject.scan.name.runId);
      await subject.ended;
      expect((await subject.scan.report()).state).toBe('absent');
      await subject.drive.release();
      await expectStopped(subject, Date.now());
    },
  },
  ...['stop', 'kill'].map((how) => ({
    name: `after a ${how} a step is over with no end, and the drive is free`,
    async run({ held }) {
      const { drive, scan, ended } = await held();
      expect(await scan.report()).toMatchObject({ state: 'running', end: null });
      await scan[how]();
      expect(await ended).toMatchObject({ state: 'over', end: null, flushed: false });
      await drive.release();
      expect((await scan.run()).end.how).toBe('finished');
    },
  })),
  {
    name: 'a step outlives its connection, and another reads its proof',
    async run({ held, login }) {
      const { host } = reach(login);
      const { drive, scan, ended } = await held(host);
      host.close();
      await expect(ended).rejects.toMatchObject({ kind: 'unreachable' });
      await drive.release();
      await until(async () => (await scan.report()).state === 'over');
      expect(isProven(scan, scan.plan.steps[1], await scan.report())).toBe(true);
    },
  },
];
