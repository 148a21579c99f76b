import * as pages from '../commands/pages.ts';
import type { SimulatedDrive } from '../drive/drive.ts';

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');
const three = (value: number) => String(value).padStart(3, '0');

const rows = (bytes: Buffer, label: (offset: number) => string) =>
  (bytes.toString('hex').match(/.{1,32}/g) ?? []).map(
    (row, index) => label(16 * index) + row.replace(/..(?!$)/g, '$& '),
  );
const plainRows = (bytes: Buffer) => rows(bytes, (offset) => ` ${hex(offset, 2)}`.padEnd(8));

const ataCall = (path: string, name: string, bytes: Buffer) => [
  `REPORT-IOCTL: Device=${path} Command=${name} returned 0`,
  '',
  `===== [${name}] DATA START (BASE-16) =====`,
  ...rows(bytes, (offset) => `${three(offset)}-${three(offset + 15)}: `),
  `===== [${name}] DATA END (512 Bytes) =====`,
];

const scsiCall = (command: string, bytes: Buffer) => [
  ` [${command} ]`,
  '  scsi_status=0x0, sg_transport_status=0x0, sg_driver_status=0x0',
  `  Incoming data, len=${bytes.length}:`,
  ...plainRows(bytes),
];

const nvmeCall = (namespace: number, bytes: Buffer) => [
  ` [NVMe call: opcode=0x06, size=0x1000, nsid=0x${hex(namespace, 8)}, cdw10=0x${hex(namespace ? 0 : 1, 8)}]`,
  ' [NVMe call succeeded: result=0x00000000',
  ...plainRows(bytes),
  ' ...',
  ' ]',
];

/** `-r PROTOCOLioctl,2`, with `-i` or `-A`. */
export function trace(drive: SimulatedDrive, path: string, options: string[]): string[] {
  if (options.includes('scsiioctl,2'))
    return [
      ...scsiCall('inquiry: 12 00 00 00 24 00', pages.inquiry(drive)),
      ...scsiCall('read capacity(16): 9e 10 00 00 00 00 00 00 00 00 00 00 00 20 00 00', pages.scsiCapacity(drive)),
    ];
  if (drive.spec.kind === 'nvme')
    return [
      ...nvmeCall(0, pages.nvmeController(drive)),
      ...nvmeCall(drive.spec.namespace ?? 1, pages.nvmeNamespace(drive)),
    ];
  const identity = ataCall(path, 'IDENTIFY DEVICE', pages.ataIdentity(drive));
  if (!options.includes('-A')) return identity;
  if (drive.spec.smart === false)
    return [...identity, 'SMART support is: Unavailable - device lacks SMART capability.'];
  return [...identity, ...ataCall(path, 'SMART READ ATTRIBUTE VALUES', pages.ataSmart(drive))];
}

/** `-l gplog`, `-l smartlog` or `-l nvmelog`, given with its numbers. */
export function logDump(drive: SimulatedDrive, argument: string): string[] {
  const [way, address, size] = argument.split(',');
  const name = `Log 0x${hex(Number(address), 2)}`;
  if (way === 'nvmelog') {
    const log = pages.nvmeLogs(drive).get(Number(address))?.subarray(0, Number(size));
    if (!log) return [`Read NVMe ${name} failed: Invalid Log Page (0x109)`];
    return [`NVMe ${name} (0x${hex(log.length, 4)} bytes)`, ...plainRows(log)];
  }
  const title = `${way === 'gplog' ? 'General Purpose' : 'SMART'} ${name}`;
  const log = way === 'smartlog' && drive.spec.smart !== false && pages.ataLogs(drive).get(Number(address));
  if (!log) return [`${title} does not exist (override with '-T permissive' option)`];
  return [`${title} [simulated], Page 0-0 (of 1)`, ...rows(log, (offset) => `${hex(offset, 7)}: `)];
}
