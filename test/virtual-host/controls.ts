import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { Client } from 'ssh2';
import { LAB } from './boot.ts';

/** What a test can do to one guest: the one that `variables` name, or else this process's own. */
export function controlsOf(variables: Record<string, string>) {
  async function lab(...args: (string | number)[]) {
    const { stdout } = await promisify(execFile)(LAB, args.map(String), { env: { ...process.env, ...variables } });
    return stdout.trim();
  }

  async function loginAs(user: string) {
    const words = (await lab('env', user)).split(/\s+/).filter((word) => word.includes('='));
    return Object.fromEntries(words.map((word) => word.split('=')));
  }

  let rootLogin: Promise<Client> | undefined;

  /** A login costs the emulated host seconds of work, and so does the next one unless another is open. So one is kept. */
  function loginAsRoot() {
    rootLogin ??= loginAs('root').then(async ({ SSH_HOST, SSH_PORT, SSH_KEY_FILE }) => {
      const client = new Client();
      const forget = () => {
        rootLogin = undefined;
      };
      client.on('error', forget).on('close', forget);
      const privateKey = await readFile(SSH_KEY_FILE);
      client.connect({ host: SSH_HOST, port: Number(SSH_PORT), username: 'root', privateKey, readyTimeout: 120_000 });
      await once(client, 'ready');
      return client;
    });
    return rootLogin;
  }

  async function asRoot(command: string) {
    const client = await loginAsRoot();
    const channel = await promisify(client.exec.bind(client))(command);
    const [output, errors, [status]] = await Promise.all([text(channel), text(channel.stderr), once(channel, 'close')]);
    if (status !== 0) throw new Error(`${command} ended with ${status}: ${errors}`);
    return output.trim();
  }

  /** What the emulator has counted since the power came on, which the host can't influence. */
  async function traffic(serial: string) {
    const line = new RegExp(`^${serial}: rd_bytes=(\\d+) wr_bytes=(\\d+)`, 'm').exec(
      await lab('monitor', 'info blockstats'),
    );
    if (!line) throw new Error(`The emulator has no drive ${serial}.`);
    return { read: Number(line[1]), written: Number(line[2]) };
  }

  /** It makes a request wait for the one before, so the first after a rest is as fast as ever. */
  const throttle = (serial: string, bytesPerSecond: number) =>
    lab('monitor', `block_set_io_throttle ${serial} ${bytesPerSecond} 0 0 0 0 0`);

  return { lab, loginAs, loginAsRoot, asRoot, traffic, throttle };
}
