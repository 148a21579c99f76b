import type { HostDrive } from '../../domain/drive/block-device.ts';
import { pollMs } from '../../jobs/dependencies.ts';
import { isFresh } from '../../store/drives.ts';
import type { StageContext, Working } from '../stage.ts';

// Longer than the scrub of a large pool of full drives. One that never ends must not go unsaid.
const PATIENCE_SECONDS = 14 * 24 * 3600;

const waiting = (mark: string, text: string): Working => ({
  is: 'working',
  text,
  mark,
  reached: 0,
  patience_seconds: PATIENCE_SECONDS,
});

/** Why a scheduled long test that has its pool's turn still may not start, or start again. */
export async function waitForPool(context: StageContext, { id, pool }: HostDrive): Promise<Working | undefined> {
  const { host, store } = context;
  if (!pool) return undefined;
  const testing = (await host.drives(pollMs(context))).find((other) => {
    const stored = other.pool === pool && other.id !== id && store.drives.get(other.id);
    return stored && isFresh(stored) && stored.smart?.self_test_running;
  });
  if (testing)
    return waiting(`pool ${testing.id}`, `Waiting for the self-test of ${testing.devname}, in the pool ${pool}`);
  const work = await host.poolWork(pool);
  return work ? waiting(work, `Waiting for the ${work} of the pool ${pool} to end`) : undefined;
}
