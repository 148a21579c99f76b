// The pages and the command line import this, so it must not bring in zod.
import type { ListedDrive } from './drive.ts';
import { sameSerial } from './names.ts';

type Known = Pick<ListedDrive, 'id' | 'serial' | 'model' | 'devname'> & { present?: boolean; host_id?: string };

export interface NoDrive {
  reason: 'NO SUCH DRIVE' | 'AMBIGUOUS DRIVE';
  message: string;
}

/** The drive that a person means. Device names change with a boot or a plug, so one never serves where it `erases`. */
export function lookUpDrive<Drive extends Known>(
  drives: Drive[],
  name: string,
  { erases = false } = {},
): { drive: Drive } | NoDrive {
  const exact = drives.find(({ id }) => id === name);
  if (exact) return { drive: exact };

  const isPresent = ({ present }: Drive) => present !== false;
  const named = drives.filter(({ id, serial }) => sameSerial(name, id) || sameSerial(name, serial));
  const [drive, ...others] = named.some(isPresent) ? named.filter(isPresent) : named;
  if (drive && others.length === 0) return { drive };
  if (drive) {
    const ids = [drive, ...others].map(({ id }) => id).join(', ');
    return { reason: 'AMBIGUOUS DRIVE', message: `Several drives answer to ${name}. Name one by its id: ${ids}.` };
  }

  const device = name.trim().replace(/^\/dev\//i, '');
  const [holder, ...rivals] = drives.filter((each) => isPresent(each) && sameSerial(device, each.devname));
  if (holder && rivals.length > 0) {
    const ids = [holder, ...rivals].map(({ id, host_id }) => `${id} (on ${host_id})`).join(', ');
    return { reason: 'AMBIGUOUS DRIVE', message: `Several hosts have a ${device}. Name the drive by its id: ${ids}.` };
  }
  if (holder && !erases) return { drive: holder };
  const message = holder
    ? `${name} is a device name, which can pass to another drive, so it is never taken for an erase. It is now ${holder.id}${holder.model && ` (${holder.model})`}. If that is the drive, name it so.`
    : `There is no drive with the id or serial ${name}. The dashboard, "burnin drives" and GET /api/v1/drives list them.`;
  return { reason: 'NO SUCH DRIVE', message };
}
