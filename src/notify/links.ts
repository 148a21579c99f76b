import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { Alert } from '../domain/alerts/alert.ts';
import type { Settings } from '../domain/settings/settings.ts';

function ownAddress({ app_host, app_port }: Settings): string {
  const host = ['0.0.0.0', '::'].includes(app_host) ? hostname() : app_host;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${app_port}`;
}

/** The job's page, or else the drive's, or else the dashboard. */
export function linkTo(
  settings: Settings,
  { job_id, drive_id }: Partial<Pick<Alert, 'job_id' | 'drive_id'>> = {},
): string {
  const page = job_id ? `jobs/${job_id}` : drive_id ? `drives/${encodeURIComponent(drive_id)}` : '';
  return `${settings.app_url || ownAddress(settings)}/${page}`;
}
