import type { Status } from '../../api/schemas/status.ts';
import type { BurninClient } from '../../client/client.ts';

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
    for (const kind of ['burnin', 'self_test'] as const) {
      if ((await client.jobs({ host_id: id, kind, limit: 1 })).length > 0) return;
    }
  }
  requireHost(status, id);
}
