import { DEFAULT_HOST } from '../domain/drive/host.ts';
import type { HostCheck } from '../domain/drive/host-status.ts';
import { counted, messageOf } from '../domain/format.ts';
import { type SurfaceMode, surfaceModeSchema } from '../domain/job/job.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { type Connection, connect } from './connect.ts';
import { HostError, inOwnWords } from './host-error.ts';
import { createListing } from './listing.ts';
import { bootIdOf } from './machine.ts';
import { openSession, type Session } from './session.ts';
import { rehearseOnFile } from './steps.ts';
import { checkTools, listTools, missingTool } from './tools.ts';
import { checkTrueNas } from './truenas/check.ts';

const CHECK_OF: Partial<Record<HostError['kind'], string>> = {
  host_key: 'Host key',
  sudo: 'sudo',
  unreachable: 'Connection',
};

interface CheckOptions {
  hostId?: string;
  /** Why the machine with that boot id can't be this host. */
  objectTo?(bootId: string): string | null;
}

/** Tries the settings on a connection of its own. It saves nothing and writes to no drive. */
export async function checkHost(
  settings: Settings,
  { hostId = DEFAULT_HOST, objectTo }: CheckOptions = {},
): Promise<HostCheck> {
  const checks: HostCheck['checks'] = [];
  const pass = (name: string, text: string) => checks.push({ name, state: 'ok', text });
  let connection: Connection | undefined;
  let hostKey: string | null = null;
  let trying = 'Login';
  try {
    connection = await connect(settings);
    hostKey = connection.hostKey;
    pass('Login', `Logged in to ${settings.ssh_host} as ${settings.ssh_user}.`);
    pass(
      'Host key',
      `${hostKey}, ${settings.ssh_host_key ? 'as pinned' : 'not pinned yet: the app pins it at first contact'}.`,
    );

    trying = 'Shell';
    const session = await openSession(connection, settings);
    pass(
      'sudo',
      session.access === 'root'
        ? 'Not needed, as the user is root.'
        : `Commands run as root through ${session.access}.`,
    );
    const bootId = objectTo && (await bootIdOf(session));
    const objection = bootId && objectTo(bootId);
    if (objection) checks.push({ name: 'Machine', state: 'failed', text: objection });
    const tools = await listTools(session);
    checks.push(...checkTools(session, tools));

    trying = 'Drives';
    const { devices } = await createListing(session)();
    pass('Drives', `${session.system} lists ${counted(devices.length, 'drive')}.`);

    trying = 'Rehearsal';
    for (const mode of surfaceModeSchema.options) {
      if (!missingTool(session, tools, mode)) checks.push(await checkRehearsal(session, mode));
    }
    checks.push(...(await checkTrueNas(settings, { session, tools, devices })));
  } catch (error) {
    const known = error instanceof HostError ? error : undefined;
    hostKey ??= known?.hostKey || null;
    checks.push({ name: (known && CHECK_OF[known.kind]) ?? trying, state: 'failed', text: messageOf(error) });
  } finally {
    connection?.client.end();
  }
  for (const check of checks) check.text = inOwnWords(hostId, check.text);
  const error = checks.find(({ state }) => state === 'failed')?.text ?? null;
  return { ok: error === null, error, host_key: hostKey, checks };
}

async function checkRehearsal(session: Session, mode: SurfaceMode): Promise<HostCheck['checks'][number]> {
  const name = mode === 'fast' ? 'Fast scan' : 'Thorough scan';
  const problem = await rehearseOnFile(session, mode);
  if (!problem) return { name, state: 'ok', text: 'Each kind of its steps was rehearsed on a file.' };
  return { name, state: mode === 'fast' ? 'warning' : 'failed', text: problem };
}
