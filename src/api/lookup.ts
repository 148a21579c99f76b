import { z } from 'zod';
import type { Job } from '../domain/job/job.ts';
import type { Store } from '../store/store.ts';
import { ApiError } from './errors.ts';
import { nameSchema } from './schemas/query.ts';

export const driveParams = z.object({
  id: nameSchema.describe(
    "The drive's `id` or serial, in any letter case, or its device name. One that fits several drives gets 409 `ambiguous_drive`.",
  ),
});
export const jobParams = z.object({ id: nameSchema.describe("The job's `id`.") });

/** A filter's drive can have any of its names. One that is no drive's matches nothing. */
export function withDriveId<Filter extends { drive_id?: string }>(store: Store, filter: Filter): Filter {
  const found = filter.drive_id && store.drives.find(filter.drive_id);
  return found && 'drive' in found ? { ...filter, drive_id: found.drive.id } : filter;
}

export function findJob(store: Store, id: string): Job {
  const job = /^\d+$/.test(id) ? store.jobs.get(Number(id)) : undefined;
  if (!job) throw new ApiError(404, 'no_such_job', `There is no job ${id}. GET /api/v1/burnin lists them.`);
  return job;
}
