import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Range } from '../src/domain/scan/plan.ts';

const [HEADER_BYTES, READ, EIO] = [28, 0, 5];
const SECTOR = 512;
// As a drive reads on between requests, small ones cost no more than large ones.
const READ_AHEAD_MS = 50;

interface SlowDrive {
  size: number;
  bytesPerSecond: number;
  band?: Range;
  errorMs: number;
}

/** A read-only drive for QEMU, over NBD. QEMU's own errors cost no time, where a real drive's cost seconds. */
export async function serveSlowDrive({ size, bytesPerSecond, band, errorMs }: SlowDrive) {
  const wasRead = new Uint8Array(size / SECTOR);
  let [readBytes, busyUntil] = [0, 0];

  async function answer(socket: Socket, header: Buffer): Promise<void> {
    const [from, length] = [Number(header.readBigUInt64BE(16)), header.readUInt32BE(24)];
    const reads = header.readUInt16BE(6) === READ;
    const fails = reads && band !== undefined && from < band.to && from + length > band.from;
    busyUntil =
      Math.max(busyUntil, performance.now() - (fails ? 0 : READ_AHEAD_MS)) +
      (fails ? errorMs : (1000 * length) / bytesPerSecond);
    await sleep(Math.max(0, busyUntil - performance.now()));
    const reply = Buffer.concat([
      Buffer.from([0x67, 0x44, 0x66, 0x98, 0, 0, 0, fails ? EIO : 0]),
      header.subarray(8, 16),
    ]);
    socket.write(reads && !fails ? Buffer.concat([reply, Buffer.alloc(length, 'data')]) : reply);
    for (let at = from / SECTOR; reads && !fails && at < (from + length) / SECTOR; at++) {
      readBytes += wasRead[at] ? 0 : SECTOR;
      wasRead[at] = 1;
    }
  }

  const server = createServer({ noDelay: true }, (socket) => {
    const greeting = Buffer.alloc(152);
    greeting.write('NBDMAGIC');
    greeting.writeBigUInt64BE(0x420281861253n, 8);
    greeting.writeBigUInt64BE(BigInt(size), 16);
    greeting.writeUInt32BE(3, 24);
    socket.on('error', () => {}).write(greeting);
    socket.on('readable', () => {
      for (let header = socket.read(HEADER_BYTES); header?.length === HEADER_BYTES; header = socket.read(HEADER_BYTES))
        void answer(socket, header);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `nbd://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** Each sector counts once. */
    readBytes: () => readBytes,
    close: () => server.close(),
  };
}
