import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import type { Settings } from '../domain/settings/settings.ts';

function ownAddress({ app_host, app_port }: Settings): string {
  const host = ['0.0.0.0', '::'].includes(app_host) ? hostname() : app_host;
  return `http://${isIPv6(host) ? `[${host}]` : host}:${app_port}`;
}

/** The job's page, or else the dashboard. */
export const linkTo = (settings: Settings, jobId: number | null = null): string =>
  `${settings.app_url || ownAddress(settings)}/${jobId === null ? '' : `jobs/${jobId}`}`;
