import { slowPollMs } from '../../domain/settings/pace.ts';
import { locate } from '../../jobs/locate.ts';
import { isStoreError } from '../../store/database.ts';
import { pauseFact } from '../../store/facts.ts';
import type { Stage, StageContext, Turn } from '../stage.ts';
import type { Vitals } from './vitals.ts';

const HELD: Turn = { is: 'held' };

/**
 * Gives the turn of a job that is held. Its stage starts nothing, and for a person's pause is halted. The drive's SMART
 * and heat are still watched, but a host or a drive that is away is no concern until the job goes on.
 */
export function createHold(context: StageContext, stage: Stage, vitals: Vitals): () => Promise<Turn> {
  const { store, settings, job } = context;
  const pause = () => store.facts.get(job.id, pauseFact);
  let readAt = Number.NEGATIVE_INFINITY;

  async function watch(): Promise<Turn | undefined> {
    const stopping = pause()?.stopped === false;
    if (!stopping && performance.now() - readAt < slowPollMs(settings.current())) return undefined;
    const drive = await locate(context, job);
    if (!drive) return undefined;
    // A writer is stopped even if SMART can't be read. A self-test is known only by a fresh reading.
    if (stopping && stage.reusesReadings) await halt(() => stage.halt?.(drive, null, 'person'));
    const objection = await vitals.check(drive);
    readAt = performance.now();
    if (objection?.is === 'over') return objection;
    if (objection?.is !== 'blocked') await halt(() => stage.halt?.(drive, vitals.report(), 'person'));
    return undefined;
  }

  async function halt(stop: () => Promise<void> | undefined): Promise<void> {
    if (!pause()) return;
    await stop();
    const standing = pause();
    if (standing) store.facts.set(job.id, pauseFact, { ...standing, stopped: true });
  }

  return async () => {
    const turn = await watch().catch((error) => {
      if (isStoreError(error)) throw error;
    });
    return turn ?? HELD;
  };
}
