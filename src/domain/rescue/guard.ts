import type { HostDrive } from '../drive/block-device.ts';
import { type Objection, objection, objectToListing, objectToReading } from '../drive/guard.ts';
import { formatBytes, formatExactSize } from '../format.ts';
import { TORN } from './words.ts';

/** A source may have data, have failed, or be write-protected. */
export function objectToSource(drive: HostDrive): Objection | null {
  if (drive.availability === 'in_use') return objection('DRIVE IN USE', drive, `${TORN} ${drive.availability_reason}`);
  return drive.identified ? objectToReading(drive) : objectToListing(drive);
}

export function objectToPair(source: HostDrive, target: HostDrive): Objection | null {
  const unfit = (text: string) => objection('DRIVE UNUSABLE', target, text);
  if (target.id === source.id) return unfit("It is the source, and can't also be the target. Choose another drive.");
  if (target.sector_bytes !== source.sector_bytes)
    return unfit(
      `Its sectors are ${target.sector_bytes} bytes and the source's ${source.sector_bytes}, so the copy's partitions would not be found. Choose a drive with the same, or an image file.`,
    );
  if (target.size_bytes >= source.size_bytes) return null;
  const sizes = `It has ${formatExactSize(target.size_bytes)} and the source ${formatExactSize(source.size_bytes)}`;
  return unfit(`${sizes}. Choose a target that is no smaller.`);
}

/** What the host says of the place for a new image. */
export type ImageSite = { room: number } | { refused: 'exists' | 'folder' | 'devices' };

export function objectToSite(path: string, site: ImageSite, needed: number): string | null {
  if ('room' in site)
    return site.room >= needed
      ? null
      : `${path} needs ${formatBytes(needed)}, and its file system has ${formatBytes(site.room)} free. Make room, or choose another place.`;
  return {
    exists: `${path} exists already, and an image is always a new file. Choose another name.`,
    folder: `The folder of ${path} is not on the host. Make it, or choose another.`,
    devices: `${path} is among the host's devices, not on a disk. Choose a folder of a file system with room.`,
  }[site.refused];
}
