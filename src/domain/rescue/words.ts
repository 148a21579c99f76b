// The dashboard imports this, so it must not bring in zod.
import { counted, formatBytes } from '../format.ts';
import type { Job } from '../job/job.ts';

export const TORN = 'A copy of a drive that is in use would be torn.';
export const GO_ON_BY_MAPFILE = "The job's mapfile says what was copied, and the rescue can be continued from it.";

/** It names the other end: "Rescue to ZL2XYZ" or, said of the target, "Rescue from ZL2ABC". */
export const rescueName = (job: Job, driveId = job.drive_id): string =>
  driveId === job.drive_id ? `Rescue to ${job.target_id ?? job.image_path}` : `Rescue from ${job.drive_id}`;

/** With every digit too, as a rounded size hides a lost sector. */
export const exactBytes = (bytes: number): string =>
  bytes < 1000 ? counted(bytes, 'byte') : `${formatBytes(bytes)} (${counted(bytes, 'byte')})`;

/** Of a rescue that is completed. */
export function describeResult(job: Pick<Job, 'size_bytes' | 'rescued_bytes' | 'unread_bytes'>): string {
  const [rescued, unread] = [job.rescued_bytes ?? 0, job.unread_bytes ?? 0];
  const loss = unread ? `${exactBytes(unread)} could not be read` : 'nothing is lost';
  const outside = job.size_bytes - rescued - unread;
  const left = outside > 0 ? ` ${formatBytes(outside)} outside the domain was not copied.` : '';
  return `${formatBytes(rescued)} copied, and ${loss}.${left}`;
}
