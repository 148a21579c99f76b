import type { HostReply } from '../../api/schemas/host.ts';
import type { Status } from '../../api/schemas/status.ts';
import type { BurninClient } from '../../client/client.ts';
import { jobKindSchema } from '../../domain/job/job.ts';
import { localTime } from './output/words.ts';

export const NO_HOST_YET = 'No host is set yet. Open the dashboard to set one up, or set SSH_HOST.';

/** The API lists `default` even while it has no address. */
export const isSet = ({ state }: HostReply): boolean => state !== 'not_set';

/** With one host, no output names it. */
export const hasSeveralHosts = ({ hosts }: Status): boolean => hosts.length > 1;

export function noSuchHost(id: string, known: string[]): Error {
  const others = known.length > 0 ? `The hosts are: ${known.join(', ')}.` : 'No host is set yet.';
  return new Error(`There is no host ${id || 'with an empty id'}. ${others}`);
}

const idsOf = ({ hosts }: Status) => hosts.map(({ id }) => id);

/** The API answers a misspelt filter with an empty list, which would pass for a host with nothing on it. */
export function requireHost(status: Status, id: string | undefined): void {
  if (id !== undefined && !idsOf(status).includes(id)) throw noSuchHost(id, idsOf(status));
}

/** As `requireHost`, but one that was removed serves too if it left jobs behind. */
export async function requireHostOfJobs(client: BurninClient, status: Status, id: string | undefined): Promise<void> {
  if (id && !idsOf(status).includes(id)) {
    for (const kind of jobKindSchema.options) {
      if ((await client.jobs({ host_id: id, kind, limit: 1 })).length > 0) return;
    }
  }
  requireHost(status, id);
}

export const describeListing = (at: string | null): string =>
  at ? `were last listed at ${localTime(new Date(at))}` : 'have not been listed yet';

/** Why the list of drives may be empty or out of date: a line for each host in trouble, or for the one named. */
export function hostTroubles(status: Status, only?: string): string[] {
  if (status.hosts.length === 0) return [NO_HOST_YET];
  return status.hosts
    .filter(({ id, state, stale }) => (only === undefined || id === only) && (state !== 'up' || stale))
    .map(({ id, last_polled_at, error }) => {
      const drives = hasSeveralHosts(status) ? `The drives of the host ${id}` : "The host's drives";
      return `${drives} ${describeListing(last_polled_at)}. ${error ?? ''}`.trim();
    });
}
