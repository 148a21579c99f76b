import type { Reply } from '../host/shell.ts';
import type { SimulatedDrive } from './drive/drive.ts';
import type { Device, Machine } from './machine.ts';

const COLUMNS = 'NAME KNAME PKNAME TYPE SERIAL MODEL VENDOR SIZE WWN RO TRAN LOG-SEC FSTYPE LABEL PTTYPE MOUNTPOINT';
const TRANSPORTS = { ata: 'sata', scsi: 'sas', nvme: 'nvme' };
const HOLDER_PID = 4242;

type Row = Record<string, string | number>;

const partitionOf = (name: string) => `${name}${name.startsWith('nvme') ? 'p' : ''}1`;
export const controllerOf = (name: string): string => name.replace(/(?<=^nvme\d+)n1$/, '');

/** The users that an exclusive open shows. */
export const isBusy = ({ claimed, use }: SimulatedDrive): boolean =>
  claimed || (use !== null && use.kind !== 'pool' && use.kind !== 'program');

/** The others, as "KIND DETAIL". */
export function listedUse({ use }: SimulatedDrive): string | null {
  if (use?.kind === 'pool') return `pool ${use.name}`;
  return use?.kind === 'program' ? `program ${HOLDER_PID} ${use.command}` : null;
}

export function signaturesOf({ data, spec }: SimulatedDrive): string[] {
  if (!data) return [];
  const sum = Number.parseInt(data.uuid.slice(0, 7), 16) + data.revision;
  const table = ['0x200:gpt', `0x${(spec.size_bytes - 512).toString(16)}:gpt`, '0x1fe:PMBR'];
  return [
    ...table.map((signature) => `0:${signature}:`),
    `0:0x0:contents:${sum - data.revision}`,
    `1:0x438:${data.type}:${data.uuid}`,
    `1:0x0:contents:${sum + 1}`,
  ];
}

/** Of a drive with several paths, only the last shows what uses it. */
const showsUse = (machine: Machine, device: Device) => machine.devicesOf(device.drive).at(-1) === device;

export function blockRows(machine: Machine): Row[] {
  return [...machine.devices.values()].flatMap((device) => {
    const { name, drive } = device;
    const { spec, data } = drive;
    const { serial, model } = spec.bridge ?? spec;
    const use = showsUse(machine, device) ? drive.use : null;
    // Linux gives a drive whose sectors it can't use no size.
    const shared = { SIZE: drive.sectorBytes % 512 ? 0 : spec.size_bytes, RO: spec.read_only ? 1 : 0 };
    const row = (own: string, more: Row) => ({
      NAME: own,
      KNAME: own,
      'LOG-SEC': drive.sectorBytes,
      ...shared,
      ...more,
    });
    const rows: Row[] = [
      row(name, {
        TYPE: 'disk',
        SERIAL: serial,
        MODEL: model,
        VENDOR: spec.vendor ?? (spec.kind === 'ata' && !spec.bridge ? 'ATA     ' : ''),
        WWN: spec.bridge ? '' : drive.wwn,
        TRAN: spec.bridge ? 'usb' : TRANSPORTS[spec.kind],
        PTTYPE: data ? 'gpt' : '',
      }),
    ];
    if (data) rows.push(row(partitionOf(name), { PKNAME: name, TYPE: 'part', FSTYPE: data.type, LABEL: data.label }));
    const top = rows.at(-1) as Row;
    if (use?.kind === 'mount') top.MOUNTPOINT = use.path;
    if (use?.kind === 'swap') top.MOUNTPOINT = '[SWAP]';
    if (use?.kind === 'md') rows.push(row('md0', { PKNAME: `${top.NAME}`, TYPE: 'raid1' }));
    return rows;
  });
}

const escaped = (value: string | number) =>
  String(value).replace(/[^ -~]+|["\\$`]/g, (text) => Buffer.from(text).toString('hex').replace(/../g, '\\x$&'));

export function inventory(machine: Machine): Reply {
  const devices = [...machine.devices.values()];
  const refusal = machine.refusal('lsblk') ?? machine.refusingTools.get('zpool');
  const lines = [
    ...devices.map(({ name, drive, fingerprint }) =>
      ['@drive', name, controllerOf(name), (drive.spec.bridge ?? drive).serial, fingerprint].join('\t'),
    ),
    ...blockRows(machine).map((row) => COLUMNS.replace(/\S+/g, (key) => `${key}="${escaped(row[key] ?? '')}"`)),
    ...devices.flatMap((device) => {
      const use = showsUse(machine, device) && listedUse(device.drive);
      return use ? `@use ${device.name} ${use}` : [];
    }),
  ];
  return refusal ? { status: 1, output: refusal } : { status: 0, output: lines.join('\n') };
}
