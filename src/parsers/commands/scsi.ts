import type { Decoded } from '../../domain/commands/reply.ts';
import { textOf } from './text.ts';

export const decodeInquiry = (bytes: Buffer): Decoded<'inquiry'> => ({
  vendor: textOf(bytes.subarray(8, 16)),
  product: textOf(bytes.subarray(16, 32)),
  revision: textOf(bytes.subarray(32, 36)),
  device_type: (bytes[0] ?? 0) & 0x1f,
  removable: (bytes[1] ?? 0) >= 0x80,
});

/** Of READ CAPACITY (16), or of (10), whose reply has 8 bytes. Both give the last address, not the count. */
export function decodeScsiCapacity(reply: Buffer): Decoded<'read_capacity'> {
  const isLong = reply.length > 8;
  const bytes = Buffer.concat([reply], 16);
  const sectors = 1 + (isLong ? Number(bytes.readBigUInt64BE(0)) : bytes.readUInt32BE(0));
  const sector_bytes = bytes.readUInt32BE(isLong ? 8 : 4);
  const physical_sector_bytes = isLong ? sector_bytes * 2 ** (bytes.readUInt8(13) & 0xf) : null;
  return { sectors, sector_bytes, physical_sector_bytes, size_bytes: sectors * sector_bytes };
}
