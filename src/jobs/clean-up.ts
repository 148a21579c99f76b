import type { Job } from '../domain/job/job.ts';
import { selfTestOutcome } from '../domain/smart/self-test.ts';
import { selfTestFact } from '../store/facts.ts';
import type { Engine } from './dependencies.ts';
import { locate } from './locate.ts';
import { testsOfNeighbours } from './neighbour-tests.ts';
import { readSmart } from './read-smart.ts';

/** Stops the job's scan and its self-test. It never writes to the drive, which may be someone else's by now. */
export async function cleanUp(engine: Engine, job: Job): Promise<void> {
  const { hosts, store, attempts } = engine;
  const host = hosts.get(job.host_id);
  // A step on a host that was removed ends with its segment, and no other follows it.
  if (!host) return void store.leftovers.remove(job.id);
  const onHost = { ...engine, host };
  await host.endJob(job.run_id);
  // An attempt may be in the middle of starting its test.
  await attempts.idle(job.id);
  const run = store.facts.get(job.id, selfTestFact);
  const drive = run && run.phase !== 'idle' && (await locate(onHost, job));
  if (drive) {
    const { report } = await readSmart(onHost, drive, { wake: true });
    const ours =
      report && selfTestOutcome({ type: run.type, logBefore: run.log_before, sawRunning: run.saw_running, report });
    if (ours?.state === 'running' && testsOfNeighbours(store, job).length === 0) await host.abortSelfTest(drive);
  }
  store.leftovers.remove(job.id);
}
