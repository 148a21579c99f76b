import type { BlockDevice, Use } from './block-device.ts';
import type { Probe } from './guard.ts';
import { isPlaceholderSerial } from './identity.ts';
import { sameSerial } from './names.ts';

/** What TrueNAS itself says of one disk. It can only add to what the host found. */
export interface TrueNasDisk {
  serial: string;
  boot: boolean;
  pool: string | null;
  exported_pool: string | null;
  enclosure_slot: string | null;
}

/** Never by name: TrueNAS's records can be older than a swap. Each path of a multipath drive has a record. */
export const recordsOf = (serial: string, disks: TrueNasDisk[]): TrueNasDisk[] =>
  serial === '' || isPlaceholderSerial(serial) ? [] : disks.filter((disk) => sameSerial(disk.serial, serial));

const usesOf = (records: TrueNasDisk[]): Use[] =>
  records.flatMap(({ boot, pool }): Use[] => [
    ...(boot ? [{ kind: 'boot' } as const] : []),
    ...(pool ? [{ kind: 'pool', pool } as const] : []),
  ]);

export function addToListing(device: BlockDevice, disks: TrueNasDisk[]): BlockDevice {
  const records = recordsOf(device.serial, disks);
  const exported = records.flatMap(({ exported_pool }) => (exported_pool ? `the exported pool ${exported_pool}` : []));
  return {
    ...device,
    uses: [...device.uses, ...usesOf(records)],
    contents: [...new Set([...device.contents, ...exported])],
    enclosure_slot: records.find((record) => record.enclosure_slot)?.enclosure_slot ?? device.enclosure_slot,
  };
}

/**
 * An exported pool counts as one more signature. So it needs erase_existing_data, and once that is given it is
 * confirmed: however long TrueNAS goes on reporting it after the drive was cleared, it stops nothing.
 */
export function addToProbe(probe: Probe, serial: string, disks: TrueNasDisk[]): Probe {
  const records = recordsOf(serial, disks);
  const exported = records.some((record) => record.exported_pool) ? ['0:0x0:zfs_member:truenas'] : [];
  return { ...probe, use: probe.use ?? usesOf(records)[0], signatures: [...probe.signatures, ...exported] };
}
