import { Refusal } from '../domain/job/refusal.ts';
import { shownJob } from '../store/shown-job.ts';
import type { Store } from '../store/store.ts';
import { subjectOf } from './state-changes.ts';

/** Clears the drive's shown state and lifts its ban. Its history stays. */
export function resetDrive(store: Store, driveId: string, operator: string): void {
  const drive = store.drives.require(driveId);
  const open = store.jobs.openOn(driveId);
  // A rescue changes nothing that a reset clears.
  if (open && open.kind !== 'rescue')
    throw new Refusal(
      'conflict',
      'job_running',
      `${driveId} can't be reset while job ${open.id} is ${open.state}. Cancel it first.`,
    );
  const job = shownJob(store, drive);
  if (!job) return;
  store.transaction(() => {
    store.drives.resetThrough(driveId, job.id);
    store.audit.record(
      'drive_reset',
      `${job.serial} was reset after its burn-in ended as ${job.state}.`,
      subjectOf(job, operator),
    );
  });
}
