import { CommandError } from '../../domain/commands/refusals.ts';
import { type CommandReply, commandReplySchema } from '../../domain/commands/reply.ts';
import type { CommandRequest } from '../../domain/commands/request.ts';
import type { HostDrive } from '../../domain/drive/block-device.ts';
import { complaintIn } from '../../parsers/commands/dumps.ts';
import type { Equipment } from '../equipment.ts';
import { HostError } from '../host-error.ts';
import { listTools, missingTool } from '../tools.ts';
import { type QueryRequest, queryFor } from './queries.ts';
import { readSectors } from './sectors.ts';

function failure({ id, device }: HostDrive, request: QueryRequest, output: string): CommandError {
  const said = complaintIn(output);
  const cause = said ? `smartctl said: ${said}.` : 'smartctl showed none.';
  const isHidden = device.transport === 'usb' || device.raid !== null;
  const cures = [
    request.command === 'read_log' && request.address !== 0 && 'The log 0 lists those that the drive has.',
    isHidden && 'Not every bridge or controller passes it on, so connect the drive directly.',
  ].filter(Boolean);
  const cure = cures.join(' ') || "The drive may lack it. If it should have it, look at the host's kernel log.";
  return new CommandError('command_failed', `${request.command} gave no bytes from ${id}. ${cause} ${cure}`);
}

async function ask({ smart }: Equipment, drive: HostDrive, request: QueryRequest): Promise<CommandReply> {
  const { protocol, tries, type, bytesIn, decode } = queryFor(drive, request);
  let output = '';
  for (const options of tries) {
    output = await smart.dump(drive, options, type);
    const bytes = bytesIn(output);
    if (!bytes) continue;
    const reply = { command: request.command, drive_id: drive.id, protocol, decoded: decode(bytes) };
    return commandReplySchema.parse({ ...reply, hex: bytes.toString('hex') });
  }
  throw failure(drive, request, output);
}

/** Nothing here changes a drive. What is refused, or fails on the drive, is a `CommandError`. */
export async function runCommand(parts: Equipment, drive: HostDrive, request: CommandRequest): Promise<CommandReply> {
  const { session } = parts;
  const readsSectors = request.command === 'read_sectors';
  try {
    return await (readsSectors ? readSectors(session, drive, request) : ask(parts, drive, request));
  } catch (error) {
    const mayLackTool = error instanceof HostError ? error.kind === 'command' : isFailure(error);
    const use = readsSectors ? 'read' : null;
    const missing = mayLackTool && missingTool(session, await listTools(session, use), use);
    throw missing ? new HostError('command', missing) : error;
  }
}

const isFailure = (error: unknown) => error instanceof CommandError && error.code === 'command_failed';
