import type { Reply } from '../host/shell.ts';
import { bayFields } from './bays.ts';
import type { SimulatedDrive } from './drive/drive.ts';
import { controllerOf, type Device, type Machine } from './machine.ts';
import { failure, ok } from './replies.ts';

const TRANSPORTS = { ata: 'sata', scsi: 'sas', nvme: 'nvme' };
const HOLDER_PID = 4242;

type Row = Record<string, string | number>;

const partitionOf = (name: string) => `${name}${name.startsWith('nvme') ? 'p' : ''}1`;

/** The users that an exclusive open shows. */
export const isBusy = ({ claimed, use }: SimulatedDrive): boolean =>
  claimed || (use !== null && !['pool', 'array', 'program'].includes(use.kind));

/** The others, as "KIND DETAIL". */
export function listedUse({ use }: SimulatedDrive): string | null {
  if (use?.kind === 'pool') return `pool ${use.name}`;
  if (use?.kind === 'array') return `array ${use.slot}`;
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

const usesOf = (machine: Machine, inKernel: boolean) =>
  [...machine.devices.values()].flatMap((device) => {
    const use = showsUse(machine, device) && listedUse(device.drive);
    return use && use.startsWith('array') === inKernel ? `@use ${device.name} ${use}` : [];
  });

function driveLine(machine: Machine, device: Device): string {
  const { name, drive, fingerprint } = device;
  const { bridge, zoned, namespace = 1 } = drive.spec;
  const place = [machine.pathOf(device), zoned ? 'host-managed' : 'none', name.startsWith('nvme') ? namespace : ''];
  return [
    '@drive',
    name,
    controllerOf(name),
    (bridge ?? drive).serial,
    fingerprint,
    ...place,
    ...bayFields(drive),
  ].join('\t');
}

export function inventory(machine: Machine, columns: string[]): Reply {
  const refusal = machine.refusal('lsblk');
  const lines = [
    ...[...machine.devices.values()].map((device) => driveLine(machine, device)),
    ...blockRows(machine).map((row) => columns.map((key) => `${key}="${escaped(row[key] ?? '')}"`).join(' ')),
    ...usesOf(machine, true),
  ];
  return refusal ? failure(refusal) : ok(lines.join('\n'));
}

export function listUsers(machine: Machine): Reply {
  const refusal = machine.refusingTools.get('zpool');
  return refusal ? failure(refusal) : ok(usesOf(machine, false).join('\n'));
}
