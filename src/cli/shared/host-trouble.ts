import type { Status } from '../../api/schemas/status.ts';

/** Why the list of drives may be empty or out of date. */
export function hostTrouble({ host, stale }: Status): string | null {
  if (host.state === 'not_set') return 'No host is set yet. Open the dashboard to set one up, or set SSH_HOST.';
  if (host.state === 'up' && !stale) return null;
  const age = host.last_polled_at ? `were last listed at ${host.last_polled_at}` : 'have not been listed yet';
  return `The host's drives ${age}. ${host.error ?? ''}`.trim();
}
