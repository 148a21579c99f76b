import { z } from 'zod';
import type { BlockDevice, Unit, Use } from '../domain/drive/block-device.ts';

const trimmed = z.string().trim();
const rowSchema = z.object({
  NAME: trimmed,
  KNAME: trimmed,
  PKNAME: trimmed,
  TYPE: trimmed,
  SERIAL: trimmed,
  MODEL: trimmed,
  VENDOR: trimmed,
  SIZE: z.coerce.number(),
  WWN: trimmed,
  RO: trimmed,
  TRAN: trimmed,
  LOG_SEC: z.coerce.number(),
  FSTYPE: trimmed,
  LABEL: trimmed,
  PTTYPE: trimmed.default(''),
  MOUNTPOINT: trimmed,
});
type Row = z.infer<typeof rowSchema>;
export const LSBLK_COLUMNS = Object.keys(rowSchema.shape).map((key) => key.replace('_', '-'));

export const RAID_VOLUME =
  /\b(PERC|MegaRAID|MR\d{4}|SMC\d{4}|ServeRAID|LOGICAL.VOLUME|Virtual Disk.*LSI|LSI.*Virtual Disk|RAID)/i;
const ENCLOSURE_FIELD = 7;
const BOOT_MOUNTS = ['/', '/boot', '/boot/efi', '/usr'];
const BOOT_POOLS = ['boot-pool', 'freenas-boot'];
const HOLDERS: Record<string, string> = {
  lvm: 'the LVM volume',
  crypt: 'the encrypted volume',
  mpath: 'the multipath map',
};

/** The replies of `inventory` and `list_users`: a line from the kernel for each drive, lsblk's pairs, and other users. */
export function parseLinuxInventory(text: string): BlockDevice[] {
  const lines = text.split('\n');
  const rows = lines.filter((line) => line.startsWith('NAME=')).map(parsePairs);
  const users = lines.filter((line) => line.startsWith('@use ')).map((line) => line.split(' ').slice(1));
  const drives = lines.filter((line) => line.startsWith('@drive\t')).map((line) => line.split('\t').slice(1));
  const enclosures = new Set(drives.map((fields) => fields[ENCLOSURE_FIELD]).filter(Boolean));

  return drives.flatMap((fields): BlockDevice[] => {
    const [name = '', smartName, kernelSerial = '', fingerprint = '', path = '', zoned, nsid, enclosure = '', bay] =
      fields;
    const disk = rows.find((row) => row.KNAME === name && row.TYPE === 'disk');
    if (!disk || /^nvme\d+c\d+n|boot\d$/.test(name)) return [];
    const family = withDescendants(disk, rows);
    const own = family.filter((row) => row === disk || (row.TYPE === 'part' && row.PKNAME === name));
    const usb = disk.TRAN === 'usb';
    const ata = disk.VENDOR === 'ATA' || ['ata', 'sata'].includes(disk.TRAN);
    return [
      {
        name,
        fingerprint,
        serial: usb ? disk.SERIAL : trustedSerial(disk.SERIAL, kernelSerial.trim()),
        model: disk.MODEL,
        wwn: disk.WWN || null,
        size_bytes: disk.SIZE,
        sector_bytes: disk.LOG_SEC,
        kind: name.startsWith('nvme') ? 'nvme' : ata ? 'ata' : 'scsi',
        transport: disk.TRAN || null,
        read_only: disk.RO !== '0',
        zoned: zoned === 'host-managed',
        unit: usb ? null : unitAt(path, nsid),
        kernel_names: [...new Set([name, smartName ?? name, ...portsIn(path)])],
        raid: !ata && !usb && RAID_VOLUME.test(`${disk.VENDOR} ${disk.MODEL}`) ? 'volume' : null,
        smart_path: `/dev/${smartName}`,
        smart_type: ata && !usb ? 'sat' : null,
        serial_from_smart: false,
        ...(bay && bayOf(bay, enclosure, enclosures.size > 1)),
        contents: contentsOf(disk, own),
        uses: [
          ...family.flatMap((row) => usesOf(row, own)),
          ...users.flatMap(([device, ...use]) => {
            const row = own.find(({ KNAME }) => KNAME === device);
            // The pool remembers a lost member by name, and its replacement often gets that name.
            const stale = use[0] === 'absent_from_pool' && row?.FSTYPE !== 'zfs_member';
            return row && !stale ? parseUse(use.join(' ')) : [];
          }),
        ],
      },
    ];
  });
}

/** "KIND DETAIL", as the host's scripts print it. */
export function parseUse(text: string): Use[] {
  const [kind = '', first = '', ...rest] = text.split(' ');
  const detail = [first, ...rest].join(' ');
  if (kind === 'program') return [{ kind, pid: first, command: rest.join(' ') }];
  if (kind.endsWith('pool'))
    return [...(BOOT_POOLS.includes(first) ? [{ kind: 'boot' } as const] : []), { kind: 'pool', pool: first }];
  if (kind === 'boot' || kind === 'swap') return [{ kind }];
  if (kind === 'array') return [{ kind, slot: Number(first) }];
  if (kind === 'mount') return [{ kind, path: detail }];
  if (kind === 'btrfs') return [{ kind: 'held', by: 'a mounted btrfs file system' }];
  return [{ kind: 'held', by: kind === 'loop' ? `the loop device ${detail.split('/').at(-1)}` : detail || kind }];
}

/** `path` is the device's in sysfs. A namespace has its controller's. */
function unitAt(path: string, nsid = ''): Unit | null {
  if (nsid) return { kind: 'namespace', number: Number(nsid), of: path };
  const [, target, lun] = /\/(\d+:\d+:\d+):(\d+)$/.exec(path) ?? [];
  return target ? { kind: 'LUN', number: Number(lun), of: target } : null;
}

/** An enclosure pads its names, and some add a serial after a comma. An id of zeros tells it from no other. */
function bayOf(name: string, enclosure: string, isOneOfMany: boolean): Partial<BlockDevice> {
  const slot = name.replace(/,.*/, '').trim() || name;
  if (!/[1-9a-f]/i.test(enclosure)) return { enclosure_slot: slot };
  return { enclosure_slot: isOneOfMany ? `${slot} of ${enclosure}` : slot, enclosure_bay: { enclosure, name } };
}

/** Its SCSI address, and its ATA port or its own USB port. */
function portsIn(path: string): string[] {
  const parts = path.split('/');
  const usb = parts.findLast((part) => /^\d+-[\d.]+$/.test(part));
  return [...parts.filter((part) => /^(ata\d+|\d+(:\d+){3})$/.test(part)), ...(usb ? [`usb ${usb}`] : [])];
}

function parsePairs(line: string): Row {
  const pairs = [...line.matchAll(/([A-Z_-]+)="([^"]*)"/g)];
  return rowSchema.parse(
    Object.fromEntries(pairs.map(([, key = '', value = '']) => [key.replace('-', '_'), decode(value)])),
  );
}

const decode = (value: string) =>
  value.replace(/(\\x[0-9a-f]{2})+/g, (bytes) => Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString());

function withDescendants(row: Row, rows: Row[]): Row[] {
  return [row, ...rows.filter(({ PKNAME }) => PKNAME === row.KNAME).flatMap((child) => withDescendants(child, rows))];
}

/** udev has the serial as the label prints it, but its record can be that of the drive that had the name before. */
function trustedSerial(udev: string, kernel: string): string {
  const [a = '', b = ''] = [udev, kernel].map((serial) => serial.replace(/[^a-z0-9]/gi, ''));
  return b === '' || (a !== '' && (a.endsWith(b) || b.endsWith(a))) ? udev : kernel;
}

function usesOf(row: Row, own: Row[]): Use[] {
  if (BOOT_MOUNTS.includes(row.MOUNTPOINT)) return [{ kind: 'boot' }];
  if (row.MOUNTPOINT === '[SWAP]') return [{ kind: 'swap' }];
  if (row.MOUNTPOINT) return [{ kind: 'mount', path: row.MOUNTPOINT }];
  if (own.includes(row)) return [];
  const holder = HOLDERS[row.TYPE] ?? (row.KNAME.startsWith('md') ? 'the md array' : 'the device');
  return [{ kind: 'held', by: `${holder} ${row.NAME}` }];
}

function contentsOf(disk: Row, own: Row[]): string[] {
  const table = disk.PTTYPE || own.length > 1 ? [`a partition table${disk.PTTYPE && ` (${disk.PTTYPE})`}`] : [];
  const systems = own
    .filter(({ FSTYPE }) => FSTYPE)
    .map(({ FSTYPE, LABEL, KNAME }) =>
      FSTYPE === 'zfs_member' ? `the exported pool ${LABEL}` : `${FSTYPE}${LABEL && ` "${LABEL}"`} on ${KNAME}`,
    );
  return [...table, ...systems];
}
