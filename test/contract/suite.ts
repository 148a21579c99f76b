import { describe, test } from 'vitest';
import type { Bench, Case } from './bench.ts';
import { BAD_DRIVES } from './cases/bad-drives.ts';
import { GUARD } from './cases/guard.ts';
import { LIFECYCLE } from './cases/lifecycle.ts';
import { MARKS } from './cases/marks.ts';
import { PROBING } from './cases/probe.ts';
import { READING } from './cases/reading.ts';
import { TASKS } from './cases/tasks.ts';
import type { Need } from './contract.ts';

const PARTS = {
  'the guard': GUARD,
  'each kind of step': TASKS,
  'the capacity probe': PROBING,
  'the steps that only read': READING,
  'after a gap': MARKS,
  'a bad drive': BAD_DRIVES,
  "a step's life": LIFECYCLE,
};

export const CASES: Case[] = Object.values(PARTS).flat();

/** Holds a host to every case but those that need what it `lacks`. */
export function describeContract(openBench: () => Promise<Bench>, lacks: Need[] = []): void {
  for (const [part, all] of Object.entries(PARTS)) {
    const cases = all.filter(({ needs }) => !lacks.includes(needs));
    if (cases.length === 0) continue;
    describe(part, () => {
      for (const { name, run } of cases) test(name, async () => run(await openBench()));
    });
  }
}
