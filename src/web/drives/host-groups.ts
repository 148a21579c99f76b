import type { Drive } from '../../domain/drive/drive.ts';
import type { Host } from '../hosts/hosts.ts';
import { groupBy } from '../lib/group-by.ts';
import { inDeviceOrder } from './standing.ts';

export interface HostGroup {
  id: string;
  /** Undefined for a host that was removed, and left a failed drive behind. */
  host: Host | undefined;
  drives: Drive[];
  /** How many more drives it sees, which are listed under another host. */
  shared: number;
}

/** Every host, even one with no drives, and then the removed ones. */
export function groupByHost(drives: Drive[], hosts: Host[]): HostGroup[] {
  const listed = groupBy(drives, ({ host_id }) => host_id);
  const shared = groupBy(
    drives.flatMap(({ also_on }) => also_on),
    (id) => id,
  );
  const known = new Map(hosts.map((host) => [host.id, host]));
  return [...new Set([...known.keys(), ...listed.keys()])].map((id) => ({
    id,
    host: known.get(id),
    drives: listed.get(id) ?? [],
    shared: shared.get(id)?.length ?? 0,
  }));
}

/** As the Drives page lists them, for a list that is to be checked against it. */
export const inPageOrder = (drives: Drive[], hosts: Host[]): Drive[] =>
  groupByHost(drives, hosts).flatMap((group) => inDeviceOrder(group.drives));

/** The element id of a host's part of the Drives page. */
export const anchorOf = (hostId: string): string => `host-${hostId}`;
