// The dashboard imports this, so it must not bring in zod.
import type { Alert, AlertEvent } from './alert.ts';

const HEADLINES: Record<AlertEvent, string> = {
  burnin_passed: 'Burn-in passed',
  burnin_failed: 'Burn-in failed',
  burnin_unknown: 'Burn-in ended with no verdict',
  self_test_failed: 'Self-test failed',
  self_test_unknown: 'Self-test ended with no result',
  rescue_completed: 'Rescue completed',
  rescue_unknown: 'Rescue stopped',
  drive_too_hot: 'Drive too hot',
  drive_health_failed: 'Drive health failing',
  drive_missing: 'Drive missing',
  counter_rising: 'SMART counter rising',
  host_unreachable: 'Host unreachable',
  job_interrupted: 'Job interrupted',
};

/** The `burnin_` events are a read-only test's too, and only the job's title tells which it was. */
export const alertHeadline = (event: AlertEvent, jobTitle = 'Burn-in'): string =>
  HEADLINES[event].replace('Burn-in', jobTitle);

/** The job's page, or else the drive's, or else the first. */
export function alertPage({ job_id, drive_id }: Partial<Pick<Alert, 'job_id' | 'drive_id'>>): string {
  if (job_id) return `/jobs/${job_id}`;
  return drive_id ? `/drives/${encodeURIComponent(drive_id)}` : '/';
}
