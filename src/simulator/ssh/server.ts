import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import ssh2 from 'ssh2';
import type { Machine } from '../machine.ts';
import type { HostFunction } from '../script-functions.ts';
import { serveShell, USERS } from './shell.ts';
import { serveTerminal } from './terminal.ts';

export const ADDRESS = '127.0.0.1';

interface ServerOptions {
  port: number;
  hostKey: string;
  password: string;
  /** Public keys, as in authorized_keys. */
  authorized: string[];
  machine: Machine;
  functions: Record<string, HostFunction>;
}

export function parseKey(text: string): ssh2.ParsedKey {
  const key = ssh2.utils.parseKey(text);
  if (key instanceof Error) throw key;
  return key;
}

function admits(attempt: ssh2.AuthContext, { password, authorized }: ServerOptions): boolean {
  if (!Object.hasOwn(USERS, attempt.username)) return false;
  if (attempt.method === 'password') return attempt.password === password;
  if (attempt.method !== 'publickey') return false;
  const { key, blob, signature, hashAlgo } = attempt;
  const known = authorized.map(parseKey).find((each) => each.getPublicSSH().equals(key.data));
  // Without a signature the client only asks whether the key would do.
  return (
    known !== undefined && (!signature || (blob !== undefined && known.verify(blob, signature, hashAlgo) === true))
  );
}

function serve(client: ssh2.Connection, options: ServerOptions): void {
  let user = '';
  client.on('error', () => {});
  client.on('authentication', (attempt) => {
    user = attempt.username;
    if (admits(attempt, options)) attempt.accept();
    else attempt.reject(['publickey', 'password']);
  });
  client.on('session', (accept) => {
    const size = { cols: 80, rows: 24 };
    const resize = (done: (() => void) | undefined, _: unknown, { cols, rows }: typeof size) => {
      Object.assign(size, { cols, rows });
      done?.();
    };
    accept()
      .on('pty', resize)
      .on('window-change', resize)
      .on('shell', (open) => serveTerminal(open(), { machine: options.machine, user, size }))
      .on('exec', (open, _, { command }) => serveShell(open(), { ...options, command, user }));
  });
}

/** An SSH server on loopback, behind a network that can fail. */
export async function startServer(options: ServerOptions) {
  const sockets = new Set<Socket>();
  let network: 'up' | 'down' | 'hung' = 'up';
  const ssh = new ssh2.Server({ hostKeys: [options.hostKey] }, (client) => serve(client, options));
  const listener = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    if (network === 'up') ssh.injectSocket(socket);
    if (network === 'down') socket.destroy();
  });
  await once(listener.listen(options.port, ADDRESS), 'listening');

  function drop(): void {
    for (const socket of sockets) socket.destroy();
  }

  return {
    port: (listener.address() as AddressInfo).port,
    connections: () => sockets.size,
    drop,
    /** `hung` leaves the connections open and silent. Those are lost for good, as is any that `down` finds. */
    setNetwork(state: typeof network): void {
      if (state === 'hung') for (const socket of sockets) socket.pause().cork();
      else if (state !== network) drop();
      network = state;
    },
    async close(): Promise<void> {
      drop();
      await new Promise((resolve) => listener.close(resolve));
    },
  };
}
