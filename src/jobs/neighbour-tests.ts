import type { Job } from '../domain/job/job.ts';
import { confirmationFact, endingFact, type SelfTestRun, selfTestFact } from '../store/facts.ts';
import type { Store } from '../store/store.ts';

/** The namespaces of an NVMe drive have one self-test between them. These are the ones that its other jobs wait on. */
export function testsOfNeighbours(store: Store, job: Job): SelfTestRun[] {
  const isNamespace = ({ id }: Job) => store.facts.get(id, confirmationFact)?.unit?.startsWith('namespace');
  if (!isNamespace(job)) return [];
  return store.jobs.open().flatMap((other) => {
    if (other.id === job.id || other.host_id !== job.host_id || other.serial !== job.serial || !isNamespace(other))
      return [];
    const run = store.facts.get(other.id, selfTestFact);
    const waits = other.stages.some(
      ({ stage_name, state }) => stage_name === `${run?.type}_smart` && state === 'running',
    );
    return run && run.phase !== 'idle' && waits && !store.facts.get(other.id, endingFact) ? run : [];
  });
}
