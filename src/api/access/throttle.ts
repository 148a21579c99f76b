import { ApiError } from '../errors.ts';

export const FREE_FAILURES = 5;
export const MAX_WAITING = 32;
const DELAY_STEP_MS = 100;
const MAX_DELAY_MS = 2000;
const FORGET_AFTER_MS = 10 * 60_000;
const MAX_ADDRESSES = 10_000;

const delayAfter = (failures: number) =>
  Math.min(MAX_DELAY_MS, Math.max(0, failures - FREE_FAILURES + 1) * DELAY_STEP_MS);

/**
 * After repeated failures an address waits before its next token is even compared, so guessing in parallel gains
 * nothing. Nobody is locked out: behind a proxy, everyone has the same address.
 */
export function createThrottle() {
  const failed = new Map<string, { failures: number; at: number }>();
  const waiting = new Map<string, number>();

  function msToWait(address: string): number {
    const last = failed.get(address);
    return last ? last.at + delayAfter(last.failures) - performance.now() : 0;
  }

  async function wait(address: string): Promise<void> {
    const others = waiting.get(address) ?? 0;
    if (others >= MAX_WAITING) {
      throw new ApiError(503, 'too_many_attempts', 'Too many wrong tokens came from your address. Try again shortly.');
    }
    waiting.set(address, others + 1);
    await new Promise((resolve) => setTimeout(resolve, msToWait(address)));
    const left = (waiting.get(address) ?? 1) - 1;
    if (left === 0) waiting.delete(address);
    else waiting.set(address, left);
  }

  function countFailure(address: string): void {
    const at = performance.now();
    const last = failed.get(address);
    failed.delete(address);
    failed.set(address, { failures: last && at - last.at < FORGET_AFTER_MS ? last.failures + 1 : 1, at });
    const [oldest = address] = failed.keys();
    if (failed.size > MAX_ADDRESSES) failed.delete(oldest);
  }

  /** `check` gives undefined for a failure. */
  return async function attempt<Result>(address: string, check: () => Result | undefined) {
    while (msToWait(address) > 0) await wait(address);
    const result = check();
    if (result === undefined) countFailure(address);
    return result;
  };
}
