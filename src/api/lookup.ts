import { z } from 'zod';
import type { Job } from '../domain/job/job.ts';
import { noDrive } from '../domain/job/refusal.ts';
import type { StoredDrive } from '../store/drives.ts';
import type { Store } from '../store/store.ts';
import { ApiError } from './errors.ts';
import { nameSchema } from './schemas/query.ts';

export const driveParams = z.object({
  id: nameSchema.describe("The drive's `id` or serial, in any letter case, or its device name."),
});
export const jobParams = z.object({ id: nameSchema.describe("The job's `id`.") });

export function findDrive(store: Store, name: string): StoredDrive {
  const found = store.drives.find(name);
  if ('drive' in found) return found.drive;
  throw noDrive(found);
}

export function findJob(store: Store, id: string): Job {
  const job = /^\d+$/.test(id) ? store.jobs.get(Number(id)) : undefined;
  if (!job) throw new ApiError(404, 'no_such_job', `There is no job ${id}. GET /api/v1/burnin lists them.`);
  return job;
}
