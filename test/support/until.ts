import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../src/domain/format.ts';

type Truthy<Value> = Exclude<Value, false | 0 | '' | null | undefined>;

/** Polls until `check` gives something truthy, and returns that. A check that throws is tried again. */
export async function until<Value>(
  check: () => Value | Promise<Value>,
  { timeout = 90_000, interval = 100, what = String(check) } = {},
): Promise<Truthy<Value>> {
  const deadline = Date.now() + timeout;
  for (;;) {
    let last: string;
    try {
      const value = await check();
      if (value) return value as Truthy<Value>;
      last = String(value);
    } catch (error) {
      last = messageOf(error);
    }
    if (Date.now() > deadline) throw new Error(`Waited ${timeout} ms for ${what}. It last gave: ${last}`);
    await sleep(interval);
  }
}
