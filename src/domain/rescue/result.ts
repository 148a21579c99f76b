// The dashboard imports this, so it must not bring in zod.
import { formatBytes, formatNumber } from '../format.ts';
import type { Job } from '../job/job.ts';

type Rescued = Pick<Job, 'rescued_bytes' | 'unread_bytes' | 'target_id' | 'image_path'>;

/** Of a rescue that is completed. */
export function describeResult({ rescued_bytes, unread_bytes, target_id, image_path }: Rescued): string {
  const copied = `${formatBytes(rescued_bytes ?? 0)} copied to ${target_id ?? image_path}`;
  return unread_bytes
    ? `${copied}, and ${formatNumber(unread_bytes)} bytes could not be read. The mapfile lists those.`
    : `${copied}, and nothing is lost.`;
}
