import { z } from 'zod';
import type { BlockDevice, Unit } from '../domain/drive/block-device.ts';
import { parseUse, RAID_VOLUME } from './linux-inventory.ts';

const text = z
  .string()
  .default('')
  .transform((value) => (value === '(null)' ? '' : value));
const leadingNumber = z
  .string()
  .regex(/^\d+/)
  .transform((value) => Number.parseInt(value, 10));
const diskSchema = z.object({
  Mediasize: leadingNumber,
  Sectorsize: leadingNumber,
  descr: text,
  ident: text,
  lunid: text,
});

const RAID_DRIVER = /^(mfid|aacd|amrd|twed|ipsd|idad|mlxd)\d/;
/** GEOM names a file system that it recognises by a label of this kind. */
const FILE_SYSTEMS: Record<string, string> = {
  ufs: 'ufs',
  ufsid: 'ufs',
  ext2fs: 'ext',
  msdosfs: 'vfat',
  ntfs: 'ntfs',
  iso9660: 'iso9660',
};

/**
 * The reply of `inventory` in freebsd.sh: a line for each drive, `geom disk list`, kern.geom.conftxt,
 * `camcontrol devlist -v`, and the users.
 */
export function parseFreeBsdInventory(reply: string): BlockDevice[] {
  const lines = reply.split('\n');
  const onUsb = usbDevices(lines);
  return lines.flatMap((line): BlockDevice[] => {
    const [tag, name = '', smartName, fingerprint = '', nsid] = line.split('\t');
    if (tag !== '@drive' || /^cd\d/.test(name)) return [];
    const disk = diskSchema.parse(fieldsOf(name, lines));
    const usb = onUsb.has(name);
    const nvme = /^n(vd|da)\d/.test(name);
    const behindSas = !usb && /^da\d/.test(name) && disk.descr.startsWith('ATA ');
    const ata = behindSas || /^ada\d/.test(name);
    const user = `@use ${name} `;
    return [
      {
        name,
        fingerprint,
        serial: disk.ident,
        model: behindSas ? disk.descr.slice('ATA '.length) : disk.descr,
        wwn: /^[0-9a-f]{16,32}$/i.test(disk.lunid) ? `0x${disk.lunid.toLowerCase()}` : null,
        size_bytes: disk.Mediasize,
        sector_bytes: disk.Sectorsize,
        kind: nvme ? 'nvme' : ata ? 'ata' : 'scsi',
        transport: usb ? 'usb' : nvme ? 'nvme' : ata ? 'sata' : null,
        // GEOM tells only when the drive is opened for writing.
        read_only: false,
        zoned: lines.includes(`kern.cam.${name.replace(/\d+$/, '.$&')}.zone_mode: Host Managed`),
        unit: nsid ? { kind: 'namespace', number: Number(nsid), of: `${smartName}` } : usb ? null : lunOf(name, lines),
        kernel_names: [...new Set([name, smartName ?? name])],
        raid: RAID_DRIVER.test(name) || (!ata && !usb && RAID_VOLUME.test(disk.descr)) ? 'volume' : null,
        smart_path: `/dev/${smartName}`,
        smart_type: behindSas ? 'sat' : null,
        serial_from_smart: false,
        contents: contentsOf(name, lines),
        uses: lines.filter((each) => each.startsWith(user)).flatMap((each) => parseUse(each.slice(user.length))),
      },
    ];
  });
}

/** The lines after the first that `starts`, up to the next that `ends`. */
function section(lines: string[], starts: string, ends: RegExp): string[] {
  const first = lines.findIndex((line) => `${line} `.startsWith(`${starts} `));
  const rest = first === -1 ? [] : lines.slice(first + 1);
  const end = rest.findIndex((line) => ends.test(line));
  return end === -1 ? rest : rest.slice(0, end);
}

function fieldsOf(name: string, lines: string[]): Record<string, string> {
  const fields = section(lines, `Geom name: ${name}`, /^(Geom name:|0 )/).map((line) => /^ +(\w+): (.*)/.exec(line));
  return Object.fromEntries(fields.flatMap((field) => (field ? [[field[1], field[2]?.trim()]] : [])));
}

function contentsOf(name: string, lines: string[]): string[] {
  const providers: string[] = [name];
  const found = section(lines, `0 DISK ${name}`, /^0 /).flatMap((line) => {
    const [, level, geom, provider = ''] = /^(\d+) ([A-Z]+) (\S+)/.exec(line) ?? [];
    if (!geom) return [];
    const parent = providers[Number(level) - 1];
    providers[Number(level)] = provider;
    if (geom === 'PART') {
      const scheme = / xs (\S+)/.exec(line)?.[1]?.toLowerCase();
      const table = `a partition table${scheme ? ` (${scheme})` : ''}`;
      // The same partitions show again under the disk's label.
      return line.includes(' ty freebsd-zfs ') && parent === name ? [table, `a ZFS partition, ${provider}`] : [table];
    }
    const [kind = ''] = provider.split('/');
    if (kind === 'label') return [`the GEOM label ${provider}`];
    return Object.hasOwn(FILE_SYSTEMS, kind) ? [`${FILE_SYSTEMS[kind]} on ${parent}`] : [];
  });
  return [...new Set(found)];
}

function lunOf(name: string, lines: string[]): Unit | null {
  for (const line of lines) {
    const [, target, lun = '', names = ''] = / at (scbus\d+ target \d+) lun ([\da-f]+) \((.*)\)\s*$/.exec(line) ?? [];
    if (target && names.split(',').includes(name)) return { kind: 'LUN', number: Number.parseInt(lun, 16), of: target };
  }
  return null;
}

function usbDevices(lines: string[]): Set<string> {
  const buses = lines.flatMap((line) => /^(scbus\d+) on umass/.exec(line)?.[1] ?? []);
  return new Set(
    lines.flatMap((line) => {
      const [, bus = '', names = ''] = / at (scbus\d+) target .*\((.*)\)\s*$/.exec(line) ?? [];
      return buses.includes(bus) ? names.split(',') : [];
    }),
  );
}
