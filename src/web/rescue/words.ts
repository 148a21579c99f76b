import { counted, formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { driveNameOf } from '../drives/standing.ts';
import { withoutFieldName } from '../lib/labels.ts';

export const roleIn = (job: Job, driveId: string) => (job.drive_id === driveId ? 'Source' : 'Target');

/** As one of its two drives sees it. */
export const rescueName = (job: Job, driveId = job.drive_id): string =>
  driveId === job.drive_id ? `Rescue to ${job.target_id ?? job.image_path}` : `Rescue from ${driveNameOf(job)}`;

/** With every digit too, as a rounded size hides a lost sector. */
export const exactBytes = (bytes: number): string =>
  bytes < 1000 ? counted(bytes, 'byte') : `${formatBytes(bytes)} (${counted(bytes, 'byte')})`;

/** Null for any job but a completed rescue. */
export function lossOf({ state, size_bytes, rescued_bytes, unread_bytes }: Job): string | null {
  if (state !== 'completed') return null;
  const loss = unread_bytes ? `${exactBytes(unread_bytes)} could not be read` : 'nothing is lost';
  const outside = size_bytes - (rescued_bytes ?? 0) - (unread_bytes ?? 0);
  const left = outside > 0 ? ` ${formatBytes(outside)} outside the domain was not copied.` : '';
  return `${formatBytes(rescued_bytes ?? 0)} copied, and ${loss}.${left}`;
}

export const howToContinue = ({ image_path }: Job): string =>
  image_path
    ? "Only GNU ddrescue can continue a rescue to an image, from this job's mapfile."
    : 'It can be continued later, as a new job that copies only the rest.';

/** The inventory's sentences are written for a scan. */
export const inRescueWords = (text: string): string =>
  withoutFieldName(text)
    .replace(' to scan it.', ' first.')
    .replace(' Only tests that write nothing can run on it.', '')
    .replace('A surface scan destroys', 'A rescue destroys');
