import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { pathOf } from '../../support/confined-host.ts';

/** The hands that work on a drive's raw contents, from outside the host. */
export function imageHands(image: string) {
  function overwrite(offset, bytes) {
    const file = openSync(image, 'r+');
    writeSync(file, bytes, 0, bytes.length, offset);
    closeSync(file);
  }
  return {
    contents: () => createHash('sha1').update(readFileSync(image)).digest('hex'),
    holds: ({ from, to }, byte) =>
      readFileSync(image)
        .subarray(from, to)
        .equals(Buffer.alloc(to - from, byte)),
    spoil: (offset) => overwrite(offset, Buffer.alloc(4096, 0x01)),
    flipBit: (offset) => overwrite(offset + 44, Buffer.of(readFileSync(image)[offset + 44] ^ 1)),
    putData: () => execFileSync(pathOf('mke2fs'), ['-q', '-F', '-t', 'ext4', '-E', 'nodiscard', image]),
    changeData: () => overwrite(600_000, Buffer.from('a new file')),
  };
}

/** A script to stand for badblocks, which says that it has begun and then waits for as long as `gate` exists. */
export const heldBadblocks = (gate: string, real: string) =>
  `: >"${gate}.reached"; while [ -e "${gate}" ]; do sleep 0.1; done; exec ${real} "$@"`;
