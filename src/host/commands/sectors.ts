import { z } from 'zod';
import { MAX_READ_BYTES } from '../../domain/commands/limits.ts';
import { CommandError, sectorsInWords } from '../../domain/commands/refusals.ts';
import type { CommandReply } from '../../domain/commands/reply.ts';
import type { RequestOf } from '../../domain/commands/request.ts';
import type { HostDrive } from '../../domain/drive/block-device.ts';
import { formatNumber } from '../../domain/format.ts';
import { HostError } from '../host-error.ts';
import { outputOf, recognitionOf, type Session } from '../session.ts';

const microseconds = z.coerce.number().int();
const answerSchema = z.union([
  z.tuple([z.literal('ok'), microseconds, z.hex()]),
  z.tuple([z.literal('failed'), microseconds]),
]);

function checkRange({ id, identified, device }: HostDrive, { lba, count }: RequestOf<'read_sectors'>): void {
  const { raid, size_bytes, sector_bytes } = device;
  const refuse = (why: string) => new CommandError('unsupported_command', `No sector of ${id} can be read. ${why}`);
  if (raid === 'member') throw refuse('Only its RAID controller reaches them. Connect the drive to an HBA.');
  if (size_bytes === 0) throw refuse('It says that it has none. Check its power and its cable, and try identify.');
  if (!identified)
    throw refuse("It can't be told from other drives, so they could be another's. Connect it where its serial shows.");
  const [most, sectors] = [Math.floor(MAX_READ_BYTES / sector_bytes), Math.floor(size_bytes / sector_bytes)];
  if (count > most) {
    const message = `a read is at most 1 MiB, and ${id} has sectors of ${sector_bytes} bytes. Give at most ${most}`;
    throw new CommandError('invalid_input', message, 'count');
  }
  if (lba + count <= sectors) return;
  const cause = `${id} ends with sector ${formatNumber(sectors - 1)}`;
  throw lba < sectors
    ? new CommandError('invalid_input', `${cause}. From this lba give at most ${sectors - lba}`, 'count')
    : new CommandError('invalid_input', `${cause}. Give no higher one`, 'lba');
}

export async function readSectors(
  session: Session,
  drive: HostDrive,
  request: RequestOf<'read_sectors'>,
): Promise<CommandReply<'read_sectors'>> {
  checkRange(drive, request);
  const { command, lba, count } = request;
  const { name, sector_bytes } = drive.device;
  const reply = await session.call(
    'dump_sectors',
    ...recognitionOf(drive.device),
    lba * sector_bytes,
    count * sector_bytes,
  );
  // With another status the error would quote the output, which can hold data.
  const lines = outputOf({ ...reply, status: 0 }, 'read sectors').split('\n');
  const answer = answerSchema.safeParse(lines.at(-1)?.split(' ')).data;
  if (answer?.[0] === 'failed') {
    const cause = `${drive.id} could not read ${sectorsInWords(lba, count)}, and gave up after ${answer[1] / 1000} ms.`;
    const cure = `${count > 1 ? 'A smaller count shows which are bad. ' : ''}If its data matters, rescue it before you read more.`;
    throw new CommandError('unreadable_sector', `${cause} ${cure}`);
  }
  if (answer?.[2].length !== 2 * count * sector_bytes) {
    const why = lines.findLast((line) => line.startsWith('broken '))?.slice('broken '.length);
    throw new HostError(
      'command',
      `The host could not read ${name}: ${why?.trim() ?? 'perl or python3 gave no answer'}.`,
    );
  }
  const decoded = { lba, count, sector_bytes };
  return { command, drive_id: drive.id, protocol: null, decoded, milliseconds: answer[1] / 1000, hex: answer[2] };
}
