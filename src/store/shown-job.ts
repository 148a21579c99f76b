import type { Job } from '../domain/job/job.ts';
import type { StoredDrive } from './drives.ts';
import type { Store } from './store.ts';

/** The drive's latest burn-in, unless the drive has been reset since. If it failed, the drive is banned. */
export function shownJob(store: Store, drive: Pick<StoredDrive, 'id' | 'reset_through_job'>): Job | undefined {
  const [latest] = store.jobs.list({ drive_id: drive.id, kind: 'burnin', limit: 1 });
  return latest && latest.id > drive.reset_through_job ? latest : undefined;
}

export function isBanned(store: Store, driveId: string): boolean {
  const drive = store.drives.get(driveId);
  return drive !== undefined && shownJob(store, drive)?.state === 'failed';
}

export function bansItsDrive(store: Store, job: Job): boolean {
  const drive = store.drives.get(job.drive_id);
  return job.state === 'failed' && drive !== undefined && shownJob(store, drive)?.id === job.id;
}
