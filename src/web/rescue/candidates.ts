import type { Drive } from '../../domain/drive/drive.ts';
import { counted, formatBytes } from '../../domain/format.ts';
import { TORN } from '../../domain/rescue/words.ts';
import { isLocked, openJob } from '../drives/standing.ts';
import { availabilityText } from '../lib/labels.ts';

export const isFailing = ({ job, smart_health }: Drive): boolean =>
  job?.state === 'failed' || smart_health === 'failed';

/** A drive whose first sectors can't be read lists as free. One that was given up to a burn-in holds nothing wanted. */
export function mayNeedRescue(drive: Drive): boolean {
  if (drive.availability === 'has_data') return true;
  const givenUp = drive.availability === 'free' && drive.job?.writes;
  return !givenUp && (isFailing(drive) || drive.smart_health === 'warning');
}

function whyBusy(drive: Drive): string | null {
  if (!drive.present) return 'It is not connected.';
  const job = openJob(drive);
  return job && `It is busy with job ${job.id}.`;
}

/** Only what the list can tell. The app has the last word, at the start. */
export function whyNoSource(drive: Drive): string | null {
  const inUse = `${TORN} ${availabilityText(drive)}`;
  return whyBusy(drive) ?? (drive.availability === 'in_use' ? inUse : null);
}

export function whyNoTarget(drive: Drive, source: Drive): string | null {
  if (drive.host_id !== source.host_id) return `It is on another host, ${drive.host_id}.`;
  if (isLocked(drive)) return availabilityText(drive);
  if (drive.size_bytes < source.size_bytes) {
    const missing = source.size_bytes - drive.size_bytes;
    return `It is ${missing < 1000 ? counted(missing, 'byte') : formatBytes(missing)} smaller than the source.`;
  }
  if (drive.sector_bytes !== source.sector_bytes)
    return `Its sectors are ${drive.sector_bytes} bytes, and the source's ${source.sector_bytes}.`;
  return drive.needs_reset ? 'It has failed, and has not been reset.' : whyBusy(drive);
}
