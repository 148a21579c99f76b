import type { HostDrive } from '../domain/drive/block-device.ts';
import { type Confirmation, isConfirmed } from '../domain/drive/guard.ts';
import type { Job } from '../domain/job/job.ts';
import { confirmationFact, rescueTermsFact } from '../store/facts.ts';
import { type HostDependencies, pollMs } from './dependencies.ts';

// The host checks the name again before it acts, so an old listing is safe, and waiting for a new one idles the drive.
const OLD_LISTING_MS = 60_000;

async function locateConfirmed(
  dependencies: HostDependencies,
  confirmation: Confirmation | null | undefined,
  driveId: string | null,
  maxAgeMs: number,
): Promise<HostDrive | undefined> {
  if (!confirmation) return undefined;
  const find = async (age: number) => {
    const found = (await dependencies.host.drives(age)).filter((drive) => isConfirmed(drive, confirmation));
    // A namespace that was alone when it was confirmed may have gained a neighbour just like it.
    return found.length > 1 ? found.find(({ id }) => id === driveId) : found[0];
  };
  return (await find(maxAgeMs)) ?? (await find(Math.min(maxAgeMs, pollMs(dependencies))));
}

/** The job's drive, under whatever name it has now. */
export const locate = (dependencies: HostDependencies, job: Job, maxAgeMs = OLD_LISTING_MS) =>
  locateConfirmed(dependencies, dependencies.store.facts.get(job.id, confirmationFact), job.drive_id, maxAgeMs);

/** The drive that a rescue writes to. It goes by the drive's own identity, and never by what is on it. */
export const locateTarget = (dependencies: HostDependencies, job: Job) =>
  locateConfirmed(
    dependencies,
    dependencies.store.facts.get(job.id, rescueTermsFact)?.target,
    job.target_id,
    OLD_LISTING_MS,
  );
