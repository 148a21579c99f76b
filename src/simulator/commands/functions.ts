import type { SimulatedDrive } from '../drive/drive.ts';
import type { Machine } from '../machine.ts';
import { ok } from '../replies.ts';
import { smartctl } from '../smartctl/smartctl.ts';

const GIVING_UP_MS = 7000;

/** A simulated drive knows only the name of what it holds, so that name stands for the bytes. */
function sectorAt({ medium, sectorBytes }: SimulatedDrive, offset: number): string {
  const { content } = medium.at(offset);
  const byte = content === 'factory' ? '0' : /^pattern (\d+)$/.exec(content)?.[1];
  return Buffer.alloc(sectorBytes, byte === undefined ? `${content} ` : Number(byte)).toString('hex');
}

function dump(drive: SimulatedDrive, from: number, length: number): string {
  const range = { from, to: from + length };
  drive.note({ kind: 'read', ...range, content: null, job: '', step: 0 });
  if (drive.medium.read(range, null, 1).length > 0) return `failed ${1000 * GIVING_UP_MS}`;
  const slow = drive.spec.slow_reads?.find(({ offset }) => offset >= from && offset < range.to)?.milliseconds;
  const milliseconds = (slow ?? drive.seekMs) + (1000 * length) / (drive.spec.bytes_per_second ?? 250e6);
  const sectors = Array.from({ length: length / drive.sectorBytes }, (_, index) =>
    sectorAt(drive, from + index * drive.sectorBytes),
  );
  return `ok ${Math.round(1000 * milliseconds)} ${sectors.join('')}`;
}

/** Those of commands.sh. */
export function commandFunctions(machine: Machine) {
  function recognise(name: string, fingerprint: string, serial: string): SimulatedDrive | undefined {
    const drive = machine.find(name, fingerprint)?.drive;
    return serial && drive?.serial !== serial ? undefined : drive;
  }
  return {
    async dump_smartctl(name: string, fingerprint: string, serial: string, _type: string, ...options: string[]) {
      const reply = recognise(name, fingerprint, serial) && (await smartctl(machine, options));
      return ok(reply && recognise(name, fingerprint, serial) ? reply.output : '@moved');
    },
    dump_sectors(name: string, fingerprint: string, serial: string, _type: string, offset: string, length: string) {
      const drive = recognise(name, fingerprint, serial);
      return ok(drive ? dump(drive, Number(offset), Number(length)) : '@moved');
    },
  };
}
