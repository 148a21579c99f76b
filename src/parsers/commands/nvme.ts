import { PAGE_BYTES } from '../../domain/commands/limits.ts';
import { NVME_LOGS } from '../../domain/commands/logs.ts';
import type { Decoded } from '../../domain/commands/reply.ts';
import { textOf } from './text.ts';

const ZERO_CELSIUS = 273;
const countAt = (bytes: Buffer, offset: number) => Number(bytes.readBigUInt64LE(offset));

export const decodeController = (bytes: Buffer): Decoded<'identify'> => ({
  model: textOf(bytes.subarray(24, 64)),
  serial: textOf(bytes.subarray(4, 24)),
  firmware: textOf(bytes.subarray(64, 72)),
  ...{ wwn: null, sectors: null, sector_bytes: null, physical_sector_bytes: null },
  ...{ rotation_rate: null, checksum_ok: null },
});

export function decodeNamespace(bytes: Buffer): Decoded<'read_capacity'> {
  // The number of the format in use is split over bits 0 to 3, and 5 and 6.
  const chosen = bytes.readUInt8(26);
  const format = (chosen & 0x0f) | ((chosen & 0x60) >> 1);
  const [sectors, sector_bytes] = [countAt(bytes, 0), 2 ** bytes.readUInt8(128 + 4 * format + 2)];
  return { sectors, sector_bytes, physical_sector_bytes: null, size_bytes: sectors * sector_bytes };
}

export function decodeHealth(bytes: Buffer): Decoded<'smart_data'> {
  const kelvin = bytes.readUInt16LE(1);
  const health = {
    critical_warning: bytes.readUInt8(0),
    temperature_c: kelvin === 0 ? null : kelvin - ZERO_CELSIUS,
    available_spare: bytes.readUInt8(3),
    percentage_used: bytes.readUInt8(5),
    power_cycles: countAt(bytes, 112),
    power_on_hours: countAt(bytes, 128),
    unsafe_shutdowns: countAt(bytes, 144),
    media_errors: countAt(bytes, 160),
  };
  return { attributes: [], health, checksum_ok: null };
}

const directoryOf = (bytes: Buffer) =>
  Array.from({ length: bytes.length / 4 }, (_, address) => address)
    .filter((address) => bytes.readUInt8(4 * address) & 1)
    .map((address) => ({ address, name: NVME_LOGS.get(address)?.name ?? null, pages: null }));

export const decodeNvmeLog = (bytes: Buffer, address: number, name: string): Decoded<'read_log'> => ({
  address,
  name,
  pages: Math.ceil(bytes.length / PAGE_BYTES),
  directory: address === 0 ? directoryOf(bytes) : null,
  checksum_ok: null,
});
