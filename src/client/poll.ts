import { setTimeout as sleep } from 'node:timers/promises';
import { BurninError } from './error.ts';

export interface FollowOptions {
  /** Ends the wait by throwing the signal's reason. It cancels no job. */
  signal?: AbortSignal | undefined;
  /** Between two looks; 1000 by default. */
  intervalMs?: number | undefined;
  /** Called once each time that the app stops answering. The wait goes on. */
  onOutage?: ((error: BurninError) => void) | undefined;
}

const INTERVAL_MS = 1000;
const TRY_LATER = [408, 429];

const mayPass = (error: unknown): error is BurninError =>
  error instanceof BurninError && (error.status === null || error.status >= 500 || TRY_LATER.includes(error.status));

/**
 * Yields what `look` gives, at first, on each change and after each outage. An address that has never answered is
 * more likely wrong than away, so that is an error.
 */
export async function* poll<Value>(
  look: () => Promise<Value>,
  hasAnswered: () => boolean,
  { signal, intervalMs = INTERVAL_MS, onOutage }: FollowOptions,
): AsyncGenerator<Value, void> {
  let last: string | undefined;
  let isAway = false;
  for (;;) {
    const seen = await look().then(
      (value) => ({ value, text: JSON.stringify(value) }),
      (error: unknown) => {
        if (!mayPass(error) || !hasAnswered()) throw error;
        if (!isAway) onOutage?.(error);
      },
    );
    if (seen && seen.text !== last) yield seen.value;
    last = seen?.text;
    isAway = !seen;
    await sleep(intervalMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}
