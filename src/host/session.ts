import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import type { BlockDevice } from '../domain/drive/block-device.ts';
import type { Task } from '../domain/scan/task.ts';
import type { Connection, Login } from './connect.ts';
import { HostError } from './host-error.ts';
import { PLATFORMS, type Platform } from './platforms.ts';
import { openShell, quote, type Reply } from './shell.ts';

const SCRIPTS = [
  'session',
  'helper',
  'steps',
  'guard',
  'sectors',
  'marks',
  'thorough',
  'fast',
  'recheck',
  'probe',
  'reading',
  'rehearsal',
  'rescue',
  'image',
  'locate',
  'commands',
];
const CALL_TIMEOUT_MS = 90_000;
const pageSchema = z.coerce
  .number()
  .pipe(z.literal([4096, 8192, 16384, 32768, 65536, 262144]))
  .catch(65536);

export type StepVariables = { JOB: string; STEP: number } & Task;

/** The host's scripts, ready to call as root, for as long as one connection lasts. */
export interface Session {
  system: string;
  platform: Platform;
  access: 'root' | 'sudo' | 'sudo with a password';
  /** A call that hangs is never made twice: the same call again waits for the first. */
  call(name: string, ...values: (string | number)[]): Promise<Reply>;
  /** Starts a detached step, and settles when that ends. Lists travel in files, and the rest as its arguments. */
  launch(variables: StepVariables): Promise<Reply>;
}

export async function openSession({ client }: Connection, login: Login): Promise<Session> {
  const user = await openShell(client);
  const [system = '', uid] = (await user.run('uname -s; id -u')).output.trim().split('\n');
  const platform = PLATFORMS[system];
  if (!platform)
    throw new HostError(
      'login',
      `The host runs ${system}. Only ${Object.keys(PLATFORMS).join(' and ')} are supported.`,
    );
  const root = uid === '0' ? user : await openShell(client, { user: login.ssh_user, password: login.ssh_password });

  const [scripts, perl, python] = await Promise.all([
    readScripts([...SCRIPTS, ...platform.scripts].map((name) => `${name}.sh`)),
    readScripts(['copier.pl', 'helper.pl']),
    readScripts(['copier.py', 'helper.py']),
  ]);
  // The files are named by their contents, so that an upgrade never changes one under a step that is running.
  const version = createHash('sha256').update(scripts).update(perl).update(python).digest('hex').slice(0, 12);
  const load = `LIBRARY=${quote(`VERSION=${version}\n${scripts}`)}\neval "$LIBRARY"`;
  const [prepared] = await Promise.all([
    root.run(`HELPER_PL=${quote(perl)} HELPER_PY=${quote(python)}\n${load}\nprepare_root_shell 2>&1`),
    root !== user && user.run(load),
  ]);
  if (prepared.status !== 0) {
    throw new HostError(
      'command',
      `/var/run/drive-burnin can't be written on the host (${prepared.output.trim()}). Make room there.`,
    );
  }

  const PAGE = pageSchema.parse((await withDeadline(root.request('page_size'), 'page_size')).output);

  const underWay = new Map<string, Promise<Reply>>();
  function call(name: string, ...values: (string | number)[]): Promise<Reply> {
    const key = JSON.stringify([name, values]);
    const reply = underWay.get(key) ?? root.request(name, ...values).finally(() => underWay.delete(key));
    underWay.set(key, reply);
    return withDeadline(reply, name);
  }

  async function launch(variables: StepVariables): Promise<Reply> {
    const settings = [`PAGE=${PAGE}`];
    const lists = [];
    for (const [name, value] of Object.entries(variables)) {
      if (!Array.isArray(value)) settings.push(`${name}=${value}`);
      else if (value.length > 0) {
        const saved = await call('save_list', variables.JOB, variables.STEP, name, value.join(' '));
        if (saved.status !== 0) return saved;
        lists.push(name);
      }
    }
    const sudo = [root === user ? 'no' : 'yes', root.askedForPassword ? login.ssh_password : ''];
    return user.request('launch_step', ...sudo, `${version}.sh`, ...settings, `LISTS=${lists.join(' ')}`);
  }

  const access = root === user ? 'root' : root.askedForPassword ? 'sudo with a password' : 'sudo';
  return { system, platform, access, call, launch };
}

/** The output of a call that has to succeed. `what` completes "The host could not ...". */
export function outputOf({ status, output }: Reply, what: string): string {
  if (/^@moved$/m.test(output)) throw new HostError('moved', 'The drive is no longer under its device name.');
  if (status === 0) return output;
  const words = output.split('\n').filter((line) => line && !/^(@|NAME=)/.test(line));
  throw new HostError('command', `The host could not ${what}: ${words.slice(-2).join(' ') || `exit status ${status}`}`);
}

async function readScripts(names: string[]): Promise<string> {
  const scripts = await Promise.all(names.map((name) => readFile(new URL(`scripts/${name}`, import.meta.url), 'utf8')));
  return scripts.join('\n').replace(/^\s*#.*\n/gm, '');
}

export function withDeadline(reply: Promise<Reply>, name: string): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const late = () =>
      reject(new HostError('timeout', `The host gave no answer to ${name} in ${CALL_TIMEOUT_MS / 1000} s.`));
    const timer = setTimeout(late, CALL_TIMEOUT_MS).unref();
    reply.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** What the scripts' `is_same_drive` knows a drive by, in the order of its arguments. */
export const recognitionOf = ({ name, fingerprint, serial, serial_from_smart, smart_type }: BlockDevice) =>
  [name, fingerprint, serial_from_smart ? serial : '', smart_type ?? ''] as const;
