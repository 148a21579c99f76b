import { PAGE_BYTES } from '../../domain/commands/limits.ts';
import { ATA_LOGS, type AtaLog } from '../../domain/commands/logs.ts';
import type { Decoded } from '../../domain/commands/reply.ts';
import { textOf } from './text.ts';

const ATTRIBUTES = { count: 30, from: 2, bytes: 12 };

function addsUp(bytes: Buffer): boolean {
  const pages = Array.from({ length: bytes.length / PAGE_BYTES }, (_, page) =>
    bytes.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES),
  );
  return pages.every((page) => page.reduce((sum, byte) => sum + byte) % 256 === 0);
}

export function decodeAtaIdentity(bytes: Buffer): Decoded<'identify'> {
  const word = (index: number) => bytes.readUInt16LE(2 * index);
  // Each word has its first character in its high byte.
  const swapped = (first: number, last: number) => Buffer.from(bytes.subarray(2 * first, 2 * last + 2)).swap16();
  // A word of flags counts only if its top bits are 01.
  const flags = (index: number) => (word(index) >> 14 === 1 ? word(index) : 0);
  const sector_bytes = flags(106) & 0x1000 ? 2 * bytes.readUInt32LE(2 * 117) : 512;
  const rate = word(217);
  return {
    model: textOf(swapped(27, 46)),
    serial: textOf(swapped(10, 19)),
    firmware: textOf(swapped(23, 26)),
    wwn: flags(87) & 0x100 ? `0x${swapped(108, 111).toString('hex')}` : null,
    sectors: (flags(83) & 0x400 && bytes.readUIntLE(2 * 100, 6)) || bytes.readUInt32LE(2 * 60),
    sector_bytes,
    physical_sector_bytes: sector_bytes * 2 ** (flags(106) & 0x2000 ? word(106) & 0xf : 0),
    rotation_rate: rate === 1 ? 0 : rate > 0x400 && rate < 0xffff ? rate : null,
    checksum_ok: bytes[510] === 0xa5 ? addsUp(bytes) : null,
  };
}

export function decodeAtaSmart(bytes: Buffer): Decoded<'smart_data'> {
  const attributes = Array.from({ length: ATTRIBUTES.count }, (_, slot) => {
    const entry = bytes.subarray(ATTRIBUTES.from + slot * ATTRIBUTES.bytes);
    const levels = { value: entry.readUInt8(3), worst: entry.readUInt8(4) };
    return { id: entry.readUInt8(0), flags: entry.readUInt16LE(1), ...levels, raw: entry.readUIntLE(5, 6) };
  });
  return { attributes: attributes.filter(({ id }) => id !== 0), health: null, checksum_ok: addsUp(bytes) };
}

/** The first word is the directory's version, and each other one the length of the log at that address. */
const directoryOf = (bytes: Buffer) =>
  Array.from({ length: 255 }, (_, index) => index + 1)
    .map((address) => ({ address, name: ATA_LOGS.get(address)?.name ?? null, pages: bytes.readUInt16LE(2 * address) }))
    .filter(({ pages }) => pages > 0);

export const decodeAtaLog = (bytes: Buffer, address: number, { name, summed }: AtaLog): Decoded<'read_log'> => ({
  address,
  name,
  pages: bytes.length / PAGE_BYTES,
  directory: address === 0 ? directoryOf(bytes) : null,
  checksum_ok: summed ? addsUp(bytes) : null,
});
