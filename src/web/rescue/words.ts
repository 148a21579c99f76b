import type { Job } from '../../domain/job/job.ts';
import { describeResult } from '../../domain/rescue/words.ts';

export const roleIn = (job: Job, driveId: string) => (job.drive_id === driveId ? 'Source' : 'Target');

/** Null for any job but a completed rescue. */
export const lossOf = (job: Job): string | null => (job.state === 'completed' ? describeResult(job) : null);

export const howToContinue = ({ image_path }: Job): string =>
  image_path
    ? "Only GNU ddrescue can continue a rescue to an image, from this job's mapfile."
    : 'It can be continued later, as a new job that copies only the rest.';
