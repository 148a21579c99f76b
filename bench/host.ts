import { text } from 'node:stream/consumers';
import { connect } from '../src/host/connect.ts';
import { quote } from '../src/host/shell.ts';
import { configFrom } from '../src/process/config.ts';
import { Skipped } from './report.ts';

/** The host's login, and the serials that the variable gives leave to erase. */
export function givenDrives(variable: string, least: number) {
  const serials = (process.env[variable] ?? '').split(/[\s,]+/).filter(Boolean);
  const login = Object.fromEntries(Object.entries(process.env).filter(([name]) => name.startsWith('SSH_')));
  if (!login.SSH_HOST || serials.length < least)
    throw new Skipped(
      `set SSH_HOST and the rest of the login, and name ${least} or more drives to ERASE in ${variable}.`,
    );
  return { login, serials };
}

/** A connection of the benchmark's own, for root or a user with sudo and no password. */
export async function connectAsRoot(login: Record<string, string | undefined>) {
  const { settings } = configFrom(login);
  const { client } = await connect(settings);
  const sudo = settings.ssh_user === 'root' ? '' : 'sudo -n ';
  return {
    run: (script: string) =>
      new Promise<string>((resolve, reject) => {
        client.exec(`${sudo}sh -c ${quote(`PATH=$PATH:/usr/sbin:/sbin; exec 2>&1; ${script}`)}`, (error, channel) => {
          if (error) return reject(error);
          const output = text(channel);
          channel.stderr.resume();
          channel.on('exit', (code) => output.then((said) => (code === 0 ? resolve(said) : reject(new Error(said)))));
        });
      }),
    close: () => client.end(),
  };
}
