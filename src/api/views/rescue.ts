import type { Rescue } from '../../domain/rescue/next-work.ts';
import { overviewOf, type RescueOverview } from '../../domain/rescue/overview.ts';
import { rescueCheckpointFact, rescueTermsFact } from '../../store/facts.ts';
import type { Store } from '../../store/store.ts';

/** Undefined for any other kind of job. */
export function rescueOf(store: Store, jobId: number): Rescue | undefined {
  const [terms, checkpoint] = [store.facts.get(jobId, rescueTermsFact), store.facts.get(jobId, rescueCheckpointFact)];
  return terms && checkpoint && { ...terms, cursor: checkpoint.cursor, map: store.rescueMaps.read(jobId) };
}

const MAX_KEPT = 16;

/** A long map takes half a second to read and fold. It is saved only with a new checkpoint, so that tells when to. */
export function keptOverviews(store: Store): (jobId: number) => RescueOverview | undefined {
  const kept = new Map<number, { checkpoint: string; overview: RescueOverview }>();
  return (jobId) => {
    const checkpoint = JSON.stringify(store.facts.get(jobId, rescueCheckpointFact));
    const last = kept.get(jobId);
    if (last && last.checkpoint === checkpoint) return last.overview;
    const rescue = rescueOf(store, jobId);
    if (!rescue) return undefined;
    const overview = overviewOf(rescue);
    if (kept.size >= MAX_KEPT) kept.clear();
    kept.set(jobId, { checkpoint, overview });
    return overview;
  };
}
