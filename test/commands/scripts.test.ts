import { randomBytes } from 'node:crypto';
import { symlinkSync, truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startFreeBsd } from '../hosts/freebsd/host.ts';
import { bsdDisk, MIB } from '../hosts/freebsd/transcripts.ts';
import { hasTools, pathOf } from '../support/confined-host.ts';

const DISK = bsdDisk('da0', { descr: 'SEAGATE ST4000NM0023' });
const READ = { command: 'read_sectors', lba: 3, count: 2048 };

async function start(disk = DISK) {
  const bsd = await startFreeBsd([disk]);
  const image = randomBytes(disk.bytes);
  bsd.write(disk.name, image);
  const drive = await bsd.drive(disk.ident);
  return { ...bsd, image, ask: (request) => bsd.host.command(drive, request) };
}

describe.runIf(hasTools('perl', 'python3'))("FreeBSD's real scripts, on plain files", () => {
  test.each(['perl', 'python3'])('%s reads a whole MiB, and never passes off a part of it', async (helper) => {
    const { ask, image, at, replaceTool, read } = await start();
    replaceTool('perl');
    symlinkSync(pathOf(helper), at('bin', helper));
    const { hex, milliseconds } = await ask(READ);
    expect(Buffer.from(hex, 'hex').equals(image.subarray(1536, 1536 + MIB))).toBe(true);
    expect(milliseconds).toBeLessThan(60_000);
    expect(read('da0').equals(image)).toBe(true);
    truncateSync(at('dev', 'da0'), MIB);
    await expect(ask(READ)).rejects.toThrow(`${helper}: the device ends before`);
    replaceTool(helper);
    await expect(ask(READ)).rejects.toThrow('has no perl or python3');
  });

  test('bytes are dropped if another drive has the name by the end', async () => {
    const { ask, replaceTool } = await start();
    replaceTool('perl', `${pathOf('perl')} "$@"; ${pathOf('sed')} -i s/SNDA0/OTHER/ "$ROOT/geom/da0/idle"`);
    await expect(ask(READ)).rejects.toMatchObject({ kind: 'moved' });
  });

  test('a helper that dies halfway leaves no data in the error', async () => {
    const { ask, replaceTool } = await start();
    replaceTool('perl', 'printf "ok 12 c0ffee"; exit 137');
    await expect(ask(READ)).rejects.toThrow(/^The host could not read da0: perl or python3 gave no answer\.$/);
  });

  // In the words of smartctl's source. None of it was recorded on FreeBSD.
  test('a capacity is that of the command that succeeded', async () => {
    const { ask, say } = await start();
    const call = (command, status, ...data) =>
      ` [${command} ]\n  CAM status=0x${status ? 'c' : 1}, SCSI status=0x${status}, resid=0x0\n${data.join('\n')}\n  status=0x${status}`;
    const zeros = '00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00';
    const long = call(
      'read capacity(16): 9e 10 00',
      2,
      '  Incoming data, len=32:',
      ` 00     ${zeros}`,
      ` 10     ${zeros}`,
    );
    const short = call('read capacity(10): 25 00 00', 0, '  Incoming data, len=8:', ' 00     00 00 20 00 00 00 02 00');
    say({ smartctl: `${long}\n${short}` });
    expect((await ask({ command: 'read_capacity' })).decoded).toMatchObject({ size_bytes: DISK.bytes });
    say({ smartctl: long });
    await expect(ask({ command: 'read_capacity' })).rejects.toMatchObject({ code: 'command_failed' });
  });

  test('an ATA drive gets no SCSI command, and the buffer of a failed command is not its reply', async () => {
    const { ask, say } = await start(bsdDisk('ada0'));
    await expect(ask({ command: 'inquiry' })).rejects.toMatchObject({ code: 'unsupported_command' });
    const said = (status) =>
      [
        `REPORT-IOCTL: Device=/dev/ada0 Command=IDENTIFY DEVICE returned ${status}\n`,
        '===== [IDENTIFY DEVICE] DATA START (BASE-16) =====',
        ...Array(32).fill(`000-015: ${'a5 '.repeat(16)}|.....failed.....|`),
        'Read Device Identity failed: Input/output error',
      ].join('\n');
    say({ smartctl: said('-1 errno=5') });
    await expect(ask({ command: 'identify' })).rejects.toThrow(
      'said: Read Device Identity failed: Input/output error.',
    );
    say({ smartctl: said('0').replace('a5', 'a6') });
    expect((await ask({ command: 'identify' })).decoded.checksum_ok).toBe(false);
  });
});
