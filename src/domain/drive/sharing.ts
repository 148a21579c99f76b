import type { ListedDrive } from './drive.ts';
import { isPlaceholderSerial } from './identity.ts';

/** A drive in one host's latest listing. `away`: that host has not answered since. */
export interface Sighting extends Pick<ListedDrive, 'devname' | 'serial' | 'wwn' | 'availability'> {
  host_id: string;
  away: boolean;
}

type Named = Pick<ListedDrive, 'serial' | 'wwn'>;

/**
 * Whether two hosts may mean one drive. Not by id, as a host that can't tell two paths apart makes other ids. Some
 * controllers give a longer form of the serial, and cheap drives share a WWN, so that counts only with a part of it.
 */
export function mayBeOneDrive(a: Named, b: Named): boolean {
  const [one, other] = [a.serial.toUpperCase(), b.serial.toUpperCase()];
  if ([one, other].some((serial) => serial === '' || isPlaceholderSerial(serial))) return false;
  return one === other || (a.wwn !== null && a.wwn === b.wwn && (one.includes(other) || other.includes(one)));
}

export const hostsOf = (sightings: Sighting[]): string[] => [...new Set(sightings.map(({ host_id }) => host_id))];

const inWords = (hosts: string[]) => new Intl.ListFormat('en-GB').format(hosts);

/** Why nothing may be written to a drive of this host, given where else it is listed. */
export function objectToSharing(hostId: string, elsewhere: Sighting[]): string | null {
  const seeing = hostsOf(elsewhere.filter(({ away }) => !away));
  if (seeing.length > 0)
    return `The hosts ${inWords([hostId, ...seeing])} see it at once, so it may be in a shared enclosure and hold another host's data. To free it, disconnect it from all but one.`;
  const [user] = hostsOf(elsewhere.filter(({ availability }) => availability === 'in_use'));
  if (!user) return null;
  return `It is on the host ${hostId}, but was in use on ${user} when that host last answered, and may still be. It can't be written until ${user} answers without it, or is removed.`;
}

/** For a job whose own host doesn't show its drive. */
export function describeWhereabouts(hostId: string, elsewhere: Sighting[]): string | null {
  const found = elsewhere.find(({ away }) => !away);
  if (!found) return null;
  return `The drive is now on the host ${found.host_id}, as ${found.devname}. The job goes on when it is back on ${hostId}. To go on there instead, cancel the job and continue it.`;
}
