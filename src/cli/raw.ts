import { BurninError } from '../client/error.ts';
import type { CommandInput } from '../client/inputs.ts';
import type { CommandName } from '../domain/commands/limits.ts';
import { formatAddress } from '../domain/commands/logs.ts';
import type { CommandReply } from '../domain/commands/reply.ts';
import { type ActionOptions, connect, loginName } from './shared/connect.ts';
import { EXIT } from './shared/exit.ts';
import { hexDump } from './shared/output/hex-dump.ts';
import { jsonLines, note, print } from './shared/output/print.ts';
import { tableLines } from './shared/output/table.ts';
import { NO_VALUE } from './shared/output/words.ts';

type Numbers = { [Name in 'lba' | 'count' | 'address' | 'pages']?: number };

function inputOf(command: CommandName, numbers: Numbers): CommandInput {
  const { lba, count, address, pages } = numbers;
  const takes: string[] = { read_sectors: ['lba', 'count'], read_log: ['address', 'pages'] }[command as string] ?? [];
  const stray = Object.keys(numbers).find((name) => !takes.includes(name));
  if (stray) throw new Error(`${command} takes no --${stray}. Leave it out.`);
  if (command === 'read_sectors') {
    if (lba === undefined) throw new Error('read_sectors needs --lba, the number of the first sector.');
    return { command, lba, count };
  }
  if (command !== 'read_log') return { command };
  if (address === undefined) throw new Error("read_log needs --address. The log 0 lists a drive's logs.");
  return { command, address, pages };
}

function listIn(reply: CommandReply): string[] {
  if (reply.command === 'read_log' && reply.decoded.directory) {
    const rows = reply.decoded.directory.map(({ address, pages, name }) => [
      formatAddress(address),
      `${pages ?? NO_VALUE}`,
      name ?? "can't be read from here",
    ]);
    return ['', ...tableLines([['LOG', 'PAGES', 'NAME'], ...rows], { right: [1] })];
  }
  if (reply.command !== 'smart_data' || reply.decoded.attributes.length === 0) return [];
  const rows = reply.decoded.attributes.map(({ id, flags, value, worst, raw }) =>
    [id, `0x${flags.toString(16).padStart(4, '0')}`, value, worst, raw].map(String),
  );
  return ['', ...tableLines([['ID', 'FLAGS', 'VALUE', 'WORST', 'RAW'], ...rows], { right: [0, 2, 3, 4] })];
}

function linesOf(reply: CommandReply): string[] {
  const { drive_id, protocol, decoded, hex } = reply;
  const values = {
    ...{ drive_id, protocol, ...decoded },
    ...(reply.command === 'smart_data' && reply.decoded.health),
    ...(reply.command === 'read_log' && { address: formatAddress(reply.decoded.address) }),
    ...(reply.command === 'read_sectors' && { milliseconds: reply.milliseconds }),
  };
  const rows = Object.entries(values).flatMap(([key, value]) => (typeof value === 'object' ? [] : [[key, `${value}`]]));
  const firstOffset = reply.command === 'read_sectors' ? reply.decoded.lba * reply.decoded.sector_bytes : 0;
  return [...tableLines(rows), ...listIn(reply), '', ...hexDump(Buffer.from(hex, 'hex'), firstOffset)];
}

export async function raw(drive: string, command: CommandName, options: ActionOptions & Numbers): Promise<number> {
  const { operator = loginName(), json, ...numbers } = options;
  try {
    const reply = await connect().command(drive, { ...inputOf(command, numbers), operator });
    await print(json ? jsonLines(reply) : linesOf(reply));
    return EXIT.ok;
  } catch (error) {
    if (!(error instanceof BurninError)) throw error;
    const [wrong] = error.fields;
    if (wrong) throw new Error(`--${wrong.field}: ${wrong.message}.`);
    if (error.code !== 'unreadable_sector') throw error;
    await note(`burnin: ${error.message}`);
    return EXIT.failedDrive;
  }
}
