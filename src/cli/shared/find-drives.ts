import type { BurninClient } from '../../client/client.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import { lookUpDrive } from '../../domain/drive/lookup.ts';
import type { Job } from '../../domain/job/job.ts';

export const openJobOf = ({ job, self_test_job, rescue_job }: Drive): Job | null =>
  rescue_job ?? (job && !job.finished_at ? job : self_test_job);

/** Device names repeat between hosts, so the drives of a host that is named come first. */
export async function findDrive(client: BurninClient, name: string, host_id?: string): Promise<Drive> {
  const found = host_id === undefined ? undefined : lookUpDrive(await client.drives({ host_id }), name);
  return found && 'drive' in found ? found.drive : client.drive(name);
}

/** Each drive once. A name that isn't a drive's is an error. */
export async function findDrives(client: BurninClient, names: string[], hostId?: string): Promise<Drive[]> {
  const found = new Map<string, Drive>();
  for (const name of names) {
    const drive = await findDrive(client, name, hostId);
    found.set(drive.id, drive);
  }
  return [...found.values()];
}
