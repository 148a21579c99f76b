// Each command but the reading of sectors is one that smartctl sends anyway, and can be told to dump. So it passes
// whatever bridge or controller smartctl does, and the app builds no command of its own.
import { PAGE_BYTES } from '../../domain/commands/limits.ts';
import { ATA_LOGS, formatAddress, NVME_HEALTH_LOG, NVME_LOGS } from '../../domain/commands/logs.ts';
import { CommandError, unsupported } from '../../domain/commands/refusals.ts';
import type { Decoded } from '../../domain/commands/reply.ts';
import type { CommandRequest, RequestOf } from '../../domain/commands/request.ts';
import type { HostDrive } from '../../domain/drive/block-device.ts';
import type { DriveKind } from '../../domain/smart/report.ts';
import { decodeAtaIdentity, decodeAtaLog, decodeAtaSmart } from '../../parsers/commands/ata.ts';
import { ataData, ataLogData, nvmeIdentifyData, nvmeLogData, scsiData } from '../../parsers/commands/dumps.ts';
import { decodeController, decodeHealth, decodeNamespace, decodeNvmeLog } from '../../parsers/commands/nvme.ts';
import { decodeInquiry, decodeScsiCapacity } from '../../parsers/commands/scsi.ts';

export type QueryRequest = Exclude<CommandRequest, { command: 'read_sectors' }>;

export interface Query {
  protocol: DriveKind;
  /** smartctl's options. The next are tried if they give no bytes. */
  tries: string[][];
  /** In place of the `-d` that SMART is read with. */
  type?: string;
  bytesIn(output: string): Buffer | undefined;
  decode(bytes: Buffer): Decoded<QueryRequest['command']>;
}

const scsiCure = ({ device }: HostDrive) =>
  device.transport === 'usb'
    ? 'Try inquiry or read_capacity. Only its bridge answers, so for the rest connect the drive directly.'
    : "Try inquiry or read_capacity. The drive's page has what smartctl reads of its logs.";
const hex = (number: number) => `0x${number.toString(16)}`;
const traced = (protocol: DriveKind, option: string) => ({ protocol, tries: [['-r', `${protocol}ioctl,2`, option]] });

/** For a drive of another kind, the host's translator or the bridge answers. FreeBSD's ada has neither. */
function asScsi({ device: { raid, kind, name } }: HostDrive) {
  if (raid === 'member') return kind === 'scsi' ? traced('scsi', '-i') : undefined;
  return kind === 'scsi' || /^(sd|da)/.test(name) ? { ...traced('scsi', '-i'), type: 'scsi' } : undefined;
}

function identify(drive: HostDrive): Query {
  const { kind } = drive.device;
  if (kind === 'scsi') throw unsupported(drive, 'identify', scsiCure(drive));
  return kind === 'ata'
    ? { ...traced(kind, '-i'), bytesIn: (output) => ataData(output, 'IDENTIFY DEVICE'), decode: decodeAtaIdentity }
    : { ...traced(kind, '-i'), bytesIn: (output) => nvmeIdentifyData(output, 'controller'), decode: decodeController };
}

function inquiry(drive: HostDrive): Query {
  const way = asScsi(drive);
  if (!way) throw unsupported(drive, 'inquiry', 'Try identify.');
  return { ...way, bytesIn: (output) => scsiData(output, '12 00'), decode: decodeInquiry };
}

function readCapacity(drive: HostDrive): Query {
  const { kind, unit, raid } = drive.device;
  const way = asScsi(drive);
  // smartctl takes the short form for want of the long one.
  const bytesIn = (output: string) => scsiData(output, '9e 10') ?? scsiData(output, '25');
  if (way) return { ...way, bytesIn, decode: decodeScsiCapacity };
  if (kind !== 'nvme' || raid) throw unsupported(drive, 'read_capacity', 'Try identify.');
  const type = `nvme,${hex(unit?.number ?? 1)}`;
  return { ...traced(kind, '-i'), type, bytesIn: (out) => nvmeIdentifyData(out, 'namespace'), decode: decodeNamespace };
}

const nvmeLog = (address: number, bytes: number) => ({
  protocol: 'nvme' as const,
  tries: [['-l', `nvmelog,${hex(address)},${hex(bytes)}`]],
  bytesIn: nvmeLogData,
});

function smartData(drive: HostDrive): Query {
  const { kind } = drive.device;
  if (kind === 'scsi') throw unsupported(drive, 'smart_data', scsiCure(drive));
  if (kind === 'nvme') return { ...nvmeLog(NVME_HEALTH_LOG, PAGE_BYTES), decode: decodeHealth };
  const bytesIn = (output: string) => ataData(output, 'SMART READ ATTRIBUTE VALUES');
  return { ...traced(kind, '-A'), bytesIn, decode: decodeAtaSmart };
}

function harmlessLog<Log>(logs: Map<number, Log>, address: number): Log {
  const log = logs.get(address);
  if (log) return log;
  const cure = `On this drive give one of ${[...logs.keys()].map(formatAddress).join(', ')}`;
  const cause = `a read of the log ${formatAddress(address)} is not known to leave a drive as it is`;
  throw new CommandError('invalid_input', `${cause}. ${cure}`, 'address');
}

function readLog(drive: HostDrive, { address, pages }: RequestOf<'read_log'>): Query {
  const { kind } = drive.device;
  if (kind === 'scsi') throw unsupported(drive, 'read_log', scsiCure(drive));
  if (kind === 'nvme') {
    const { name, bytes } = harmlessLog(NVME_LOGS, address);
    const way = nvmeLog(address, Math.min(bytes, pages * PAGE_BYTES));
    return { ...way, decode: (read) => decodeNvmeLog(read, address, name) };
  }
  const log = harmlessLog(ATA_LOGS, address);
  const tries = log.ways.map((way) => ['-l', `${way},${hex(address)},0+${pages}`]);
  return { protocol: kind, tries, bytesIn: ataLogData, decode: (read) => decodeAtaLog(read, address, log) };
}

const PLAIN = { identify, inquiry, read_capacity: readCapacity, smart_data: smartData };

/** Throws if the drive is not to be asked this. */
export const queryFor = (drive: HostDrive, request: QueryRequest): Query =>
  request.command === 'read_log' ? readLog(drive, request) : PLAIN[request.command](drive);
