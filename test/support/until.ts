import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../src/domain/format.ts';

type Truthy<Value> = Exclude<Value, false | 0 | '' | null | undefined>;

/** Only for a hang. A test that takes 20 s alone can take three minutes beside the others on a slow machine. */
const PATIENCE_MS = 5 * 60_000;

/** Polls until `check` gives something truthy, and returns that. A check that throws is tried again. */
export async function until<Value>(
  check: () => Value | Promise<Value>,
  { timeout = PATIENCE_MS, interval = 100, what = String(check) } = {},
): Promise<Truthy<Value>> {
  // Tests move the calendar, but not this clock.
  const deadline = performance.now() + timeout;
  for (;;) {
    let last: string;
    try {
      const value = await check();
      if (value) return value as Truthy<Value>;
      last = String(value);
    } catch (error) {
      last = messageOf(error);
    }
    if (performance.now() > deadline) throw new Error(`Waited ${timeout} ms for ${what}. It last gave: ${last}`);
    await sleep(interval);
  }
}
