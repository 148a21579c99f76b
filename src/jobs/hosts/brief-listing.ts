import type { Host } from '../../host/host.ts';

const PATIENCE_MS = 3000;
// A connection that hangs is known to be down before this has passed.
const SLOW_FOR_MS = 60_000;

/** For a listing that is begun after it is asked for. With 0 its pools and open files are too, which costs more. */
export const JUST_NOW_MS = 1;

/** Lists a host's drives for another host's sake. Where that is slow to come, its last listing serves. */
export function createBriefListing(
  host: Pick<Host, 'drives' | 'status'>,
): (maxAgeMs: number) => Promise<void> | undefined {
  let slowUntil = 0;

  function list(maxAgeMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        slowUntil = performance.now() + SLOW_FOR_MS;
        resolve();
      }, PATIENCE_MS).unref();
      const done = () => resolve(clearTimeout(timer));
      host.drives(maxAgeMs).then(done, done);
    });
  }

  return (maxAgeMs) => {
    const { state, last_polled_at } = host.status();
    const isRecent = maxAgeMs > JUST_NOW_MS && Math.abs(Date.now() - Date.parse(`${last_polled_at}`)) < maxAgeMs;
    return isRecent || state === 'down' || performance.now() < slowUntil ? undefined : list(maxAgeMs);
  };
}
