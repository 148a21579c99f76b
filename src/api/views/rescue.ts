import type { Rescue } from '../../domain/rescue/next-work.ts';
import { rescueCheckpointFact, rescueTermsFact } from '../../store/facts.ts';
import type { Store } from '../../store/store.ts';

/** Undefined for any other kind of job. */
export function rescueOf(store: Store, jobId: number): Rescue | undefined {
  const [terms, checkpoint] = [store.facts.get(jobId, rescueTermsFact), store.facts.get(jobId, rescueCheckpointFact)];
  return terms && checkpoint && { ...terms, cursor: checkpoint.cursor, map: store.rescueMaps.read(jobId) };
}
