import { z } from 'zod';
import type { Job } from '../domain/job/job.ts';
import type { StoredDrive } from '../store/drives.ts';
import type { Store } from '../store/store.ts';
import { ApiError } from './errors.ts';
import { nameSchema } from './schemas/query.ts';

export const driveParams = z.object({ id: nameSchema.describe("The drive's `id`, which is usually its serial.") });
export const jobParams = z.object({ id: nameSchema.describe("The job's `id`.") });

export function findDrive(store: Store, id: string): StoredDrive {
  const drive = store.drives.get(id);
  if (!drive) throw new ApiError(404, 'no_such_drive', `There is no drive ${id}. GET /api/v1/drives lists them.`);
  return drive;
}

export function findJob(store: Store, id: string): Job {
  const job = /^\d+$/.test(id) ? store.jobs.get(Number(id)) : undefined;
  if (!job) throw new ApiError(404, 'no_such_job', `There is no job ${id}. GET /api/v1/burnin lists them.`);
  return job;
}
