import type { Status } from '../../api/schemas/status.ts';
import { hasSeveralHosts } from './known-hosts.ts';

export const NO_HOST_YET = 'No host is set yet. Open the dashboard to set one up, or set SSH_HOST.';

/** Why the list of drives may be empty or out of date: a line for each host in trouble, or for the one named. */
export function hostTroubles(status: Status, only?: string): string[] {
  if (status.hosts.length === 0) return [NO_HOST_YET];
  return status.hosts
    .filter(({ id, state, stale }) => (only === undefined || id === only) && (state !== 'up' || stale))
    .map(({ id, last_polled_at, error }) => {
      const drives = hasSeveralHosts(status) ? `The drives of the host ${id}` : "The host's drives";
      const age = last_polled_at ? `were last listed at ${last_polled_at}` : 'have not been listed yet';
      return `${drives} ${age}. ${error ?? ''}`.trim();
    });
}
