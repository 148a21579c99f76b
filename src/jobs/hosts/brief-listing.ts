import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../../host/host.ts';

const PATIENCE_MS = 3000;
// A connection that hangs is known to be down before this has passed.
const SLOW_FOR_MS = 60_000;

/** For a listing that is begun after it is asked for. With 0 its pools and open files are too, which costs more. */
export const JUST_NOW_MS = 1;

/** Lists a host's drives for another host's sake. Where that is slow to come, its last listing serves. */
export function createBriefListing(host: Pick<Host, 'drives' | 'status'>): (maxAgeMs: number) => Promise<void> {
  let slowUntil = 0;
  return async (maxAgeMs) => {
    if (host.status().state === 'down' || performance.now() < slowUntil) return;
    const timer = new AbortController();
    const late = sleep(PATIENCE_MS, undefined, { signal: timer.signal }).then(() => {
      slowUntil = performance.now() + SLOW_FOR_MS;
    });
    await Promise.race([host.drives(maxAgeMs), late]).catch(() => {});
    timer.abort();
  };
}
