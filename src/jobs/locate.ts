import type { HostDrive } from '../domain/block-device.ts';
import { sameIdentity } from '../domain/identity.ts';
import type { Job } from '../domain/job.ts';
import { type JobDependencies, pollMs } from './dependencies.ts';
import { confirmationFact } from './facts.ts';

// The host checks the name again before it acts, so an old listing is safe, and waiting for a new one idles the drive.
const OLD_LISTING_MS = 60_000;

/** The job's drive, under whatever name it has now. */
export async function locate(
  dependencies: JobDependencies,
  job: Job,
  maxAgeMs = OLD_LISTING_MS,
): Promise<HostDrive | undefined> {
  const identity = dependencies.store.facts.get(job.id, confirmationFact)?.identity;
  const find = async (age: number) =>
    (await dependencies.host.drives(age)).find(
      (drive) => identity && drive.identified && sameIdentity(drive, identity),
    );
  return (await find(maxAgeMs)) ?? (await find(Math.min(maxAgeMs, pollMs(dependencies))));
}
