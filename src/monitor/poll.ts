import pLimit from 'p-limit';
import type { HostDrive } from '../domain/drive/block-device.ts';
import { messageOf } from '../domain/format.ts';
import { watchesItsDrive } from '../domain/job/job.ts';
import { type HostDependencies, pollMs } from '../jobs/dependencies.ts';
import { readSmart } from '../jobs/read-smart.ts';
import { createLoop } from './loop.ts';
import { createMissingWatch } from './missing-watch.ts';

// Five minutes, at the default poll.
const POLLS_PER_IDLE_READING = 25;
const LONGEST_IDLE_MS = 5 * 60_000;
const PARALLEL_READINGS = 4;

/** Lists a host's drives at every poll, misses those that have vanished, and reads the SMART of those that no job watches. */
export function createPoll(dependencies: HostDependencies) {
  const { host, store, log } = dependencies;
  const readAt = new Map<string, number>();
  const watchForMissing = createMissingWatch(dependencies);
  const limit = pLimit(PARALLEL_READINGS);

  async function read(drive: HostDrive): Promise<void> {
    readAt.set(drive.id, Number.POSITIVE_INFINITY);
    try {
      await limit(() => readSmart(dependencies, drive, { wake: false }));
      readAt.set(drive.id, Date.now());
    } catch (error) {
      readAt.delete(drive.id);
      log.debug(`Could not read the SMART of ${drive.id}: ${messageOf(error)}`);
    }
  }

  async function round(): Promise<void> {
    if (host.status().state === 'not_set') return;
    const drives = await host.drives(pollMs(dependencies) / 2);
    watchForMissing(drives);
    // One that several hosts see is read through one of them.
    const unwatched = new Set(store.drives.idsOn(host.id));
    for (const job of store.jobs.openInBrief(host.id)) if (watchesItsDrive(job)) unwatched.delete(job.drive_id);
    const oldest = Date.now() - Math.min(LONGEST_IDLE_MS, POLLS_PER_IDLE_READING * pollMs(dependencies));
    // Not waited for, so that a hung drive doesn't hold up the list.
    for (const drive of drives) if (unwatched.has(drive.id) && (readAt.get(drive.id) ?? 0) < oldest) void read(drive);
  }

  const loop = createLoop({
    log,
    purpose: `list the drives of ${host.id}`,
    everyMs: () => pollMs(dependencies),
    round,
  });
  host.settings.onChange(loop.soon);
  return loop;
}
