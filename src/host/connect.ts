import { readFile } from 'node:fs/promises';
import ssh2 from 'ssh2';
import { messageOf } from '../domain/format.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { HostError } from './host-error.ts';
import { fingerprintOf, keyProblem } from './keys.ts';

export const LOGIN_SETTINGS = [
  'ssh_host',
  'ssh_port',
  'ssh_user',
  'ssh_password',
  'ssh_key',
  'ssh_key_file',
  'ssh_key_passphrase',
  'ssh_host_key',
] as const;
export type Login = Pick<Settings, (typeof LOGIN_SETTINGS)[number]>;

export const NO_HOST = 'No host is set. Give one in the dashboard, or set SSH_HOST.';

// A link that hangs without closing is given up after 32 s.
const KEEPALIVE = { keepaliveInterval: 8000, keepaliveCountMax: 3 };

export interface Connection {
  client: ssh2.Client;
  hostKey: string;
}

/** Any host key is taken while none is pinned. The caller pins it. */
export async function connect(login: Login, signal?: AbortSignal): Promise<Connection> {
  if (!login.ssh_host) throw new HostError('unreachable', NO_HOST);
  const privateKey = await privateKeyOf(login);
  const password = login.ssh_password || undefined;
  if (!privateKey && !password) {
    throw new HostError('login', 'There is nothing to log in with. Set SSH_KEY, SSH_KEY_FILE or SSH_PASSWORD.');
  }

  return new Promise((resolve, reject) => {
    const client = new ssh2.Client();
    let hostKey = '';
    const fail = (error: Error & { level?: string }) => {
      reject(explain(error, login, hostKey));
      client.destroy();
    };
    signal?.addEventListener('abort', () => client.destroy(), { once: true });
    client
      .on('error', fail)
      .on('close', () => fail(new Error('the connection was closed')))
      .on('ready', () => resolve({ client: client.setNoDelay(true), hostKey }))
      .on('keyboard-interactive', (_name, _text, _language, prompts, answer) =>
        answer(prompts.map(() => password ?? '')),
      )
      .connect({
        host: login.ssh_host,
        port: login.ssh_port,
        username: login.ssh_user,
        privateKey,
        passphrase: login.ssh_key_passphrase || undefined,
        password,
        authHandler: [
          ...(privateKey ? (['publickey'] as const) : []),
          ...(password ? (['password', 'keyboard-interactive'] as const) : []),
        ],
        tryKeyboard: password !== undefined,
        ...KEEPALIVE,
        // It must answer at once: ssh2 takes a promise for a yes.
        hostVerifier: (key: Buffer) => {
          hostKey = fingerprintOf(key);
          return login.ssh_host_key === '' || hostKey === login.ssh_host_key;
        },
      });
  });
}

async function privateKeyOf({ ssh_key, ssh_key_file, ssh_key_passphrase }: Login): Promise<string | undefined> {
  if (!ssh_key && !ssh_key_file) return undefined;
  const text =
    ssh_key ||
    (await readFile(ssh_key_file, 'utf8').catch((error) => {
      throw new HostError('login', `SSH_KEY_FILE can't be read (${messageOf(error)}). Check its path and its owner.`);
    }));
  const key = `${text.trim()}\n`;
  const problem = keyProblem(key, ssh_key_passphrase);
  if (problem) throw new HostError('login', `${ssh_key ? 'SSH_KEY' : 'SSH_KEY_FILE'}: ${problem}`);
  return key;
}

function explain(error: Error & { level?: string }, login: Login, hostKey: string): HostError {
  const place = `${login.ssh_host}:${login.ssh_port}`;
  if (hostKey && login.ssh_host_key && hostKey !== login.ssh_host_key) {
    const cure = 'If the host was reinstalled, accept the new key in Settings or set SSH_HOST_KEY to it.';
    return new HostError(
      'host_key',
      `The host key of ${place} has changed from ${login.ssh_host_key} to ${hostKey}. ${cure}`,
      hostKey,
    );
  }
  if (error.level === 'client-authentication') {
    const cure =
      "Add the public key to that user's authorized keys, or check the name and the password (SSH_USER and SSH_PASSWORD).";
    return new HostError('login', `${place} refused the login of ${login.ssh_user}. ${cure}`, hostKey);
  }
  const cure =
    'Check that the host is on, that its SSH service runs, and the address and the port (SSH_HOST and SSH_PORT).';
  return new HostError('unreachable', `${place} can't be reached (${error.message || 'no address answered'}). ${cure}`);
}
