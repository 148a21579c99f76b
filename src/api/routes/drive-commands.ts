import { createRoute } from '@hono/zod-openapi';
import { formatAddress } from '../../domain/commands/logs.ts';
import { CommandError, sectorsInWords } from '../../domain/commands/refusals.ts';
import { type CommandReply, commandReplySchema } from '../../domain/commands/reply.ts';
import { type CommandRequest, commandRequestSchema } from '../../domain/commands/request.ts';
import { counted, messageOf } from '../../domain/format.ts';
import { HostError } from '../../host/host-error.ts';
import type { StoredDrive } from '../../store/drives.ts';
import type { Store } from '../../store/store.ts';
import type { ApiDependencies, ApiHost } from '../dependencies.ts';
import { ACTION_ERRORS, json, jsonBody, V1 } from '../describe.ts';
import { ApiError, hostUnavailable, invalid } from '../errors.ts';
import type { App } from '../hono.ts';
import { driveParams } from '../lookup.ts';

// The host checks the name again, so an old listing is safe. Only if it misleads is a new one waited for.
const LISTING_AGES_MS = [60_000, 1];

const run = createRoute({
  method: 'post',
  path: `${V1}/drives/{id}/commands`,
  operationId: 'runDriveCommand',
  tags: ['Drives'],
  summary: 'Send a drive a raw command that only reads',
  description:
    'It wakes the drive, and changes nothing on it. It is audited, whether it works or not. A 409 is `unsupported_command`, `command_failed`, `unreadable_sector`, `drive_missing`, `drive_busy` or `ambiguous_drive`.',
  request: { params: driveParams, body: jsonBody(commandRequestSchema.meta({ example: { command: 'identify' } })) },
  responses: { 200: json(commandReplySchema, 'The bytes, and what can be decoded of them.'), ...ACTION_ERRORS },
});

/** On FreeBSD a job's guard would take the reader for another program, and end the job. */
function requireRest(store: Store, { id }: StoredDrive): void {
  const job = store.jobs.openOn(id);
  if (!job || job.kind === 'self_test' || job.paused_by === 'person') return;
  throw new ApiError(409, 'drive_busy', `Job ${job.id} has ${id}, and a read could disturb it. Pause it first.`);
}

async function sendTo(host: ApiHost, { id }: StoredDrive, request: CommandRequest): Promise<CommandReply> {
  for (const age of LISTING_AGES_MS) {
    try {
      const drive = (await host.drives(age)).find((each) => each.id === id);
      if (drive) return await host.command(drive, request);
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      const cure = error.kind === 'timeout' ? " The drive may hang: look at the host's kernel log." : '';
      if (error.kind !== 'moved') throw hostUnavailable(id, error.message + cure);
    }
  }
  throw new ApiError(409, 'drive_missing', `${id} is not attached to the host ${host.id}. Plug it in.`);
}

function send({ store, hosts }: ApiDependencies, drive: StoredDrive, request: CommandRequest) {
  const host = hosts.inUse().find(({ id }) => id === drive.host_id);
  const gone = `${drive.id} was last seen on the host ${drive.host_id}, which is no longer set. Add that host again.`;
  if (!host) throw new ApiError(409, 'drive_missing', gone);
  if (request.command === 'read_sectors') requireRest(store, drive);
  return sendTo(host, drive, request);
}

function inWords(request: CommandRequest): string {
  if (request.command === 'read_sectors') return `read_sectors (${sectorsInWords(request.lba, request.count)})`;
  if (request.command !== 'read_log') return request.command;
  return `read_log (${formatAddress(request.address)}, ${counted(request.pages, 'page')})`;
}

export function driveCommandRoutes(app: App, deps: ApiDependencies): void {
  const { store } = deps;
  app.openapi(run, async (c) => {
    const [{ id: name }, request] = [c.req.valid('param'), c.req.valid('json')];
    let drive: StoredDrive | undefined;
    function audit(outcome: string): void {
      const message = `The command ${inWords(request)} for ${drive?.id ?? name} ${outcome}`;
      store.audit.record('drive_command', message, { operator: request.operator, drive_id: drive?.id });
    }
    let reply: CommandReply;
    try {
      drive = store.drives.require(name);
      reply = await send(deps, drive, request);
    } catch (error) {
      audit(`failed: ${messageOf(error)}`);
      if (!(error instanceof CommandError)) throw error;
      const { code, message, field } = error;
      throw field ? invalid([{ field, message }]) : new ApiError(409, code, message);
    }
    audit(`gave ${counted(reply.hex.length / 2, 'byte')}.`);
    return c.json(reply, 200);
  });
}
