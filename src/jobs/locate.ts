import type { HostDrive } from '../domain/drive/block-device.ts';
import { isConfirmed } from '../domain/drive/guard.ts';
import type { Job } from '../domain/job/job.ts';
import { type HostDependencies, pollMs } from './dependencies.ts';
import { confirmationFact } from './resume-facts.ts';

// The host checks the name again before it acts, so an old listing is safe, and waiting for a new one idles the drive.
const OLD_LISTING_MS = 60_000;

/** The job's drive, under whatever name it has now. */
export async function locate(
  dependencies: HostDependencies,
  job: Job,
  maxAgeMs = OLD_LISTING_MS,
): Promise<HostDrive | undefined> {
  const confirmation = dependencies.store.facts.get(job.id, confirmationFact);
  async function find(age: number) {
    const found = (await dependencies.host.drives(age)).filter(
      (drive) => confirmation && isConfirmed(drive, confirmation),
    );
    // A namespace that was alone when it was confirmed may have gained a neighbour just like it.
    return found.length > 1 ? found.find(({ id }) => id === job.drive_id) : found[0];
  }
  return (await find(maxAgeMs)) ?? (await find(Math.min(maxAgeMs, pollMs(dependencies))));
}
