import type { Duplex } from 'node:stream';
import type ssh2 from 'ssh2';
import { connect, type Login } from './connect.ts';
import { HostError } from './host-error.ts';

export type Terminal = Duplex & { resize(cols: number, rows: number): void };

/** The user's login shell, on a connection of its own, so that nothing typed there can disturb a job. */
export async function openTerminal(login: Login, size: { cols: number; rows: number }): Promise<Terminal> {
  const { client } = await connect(login);
  const channel = await new Promise<ssh2.ClientChannel>((resolve, reject) => {
    client.shell({ term: 'xterm-256color', ...size }, (error, opened) => {
      if (!error) return resolve(opened);
      client.end();
      reject(new HostError('command', `The host gave no terminal: ${error.message}`));
    });
  });
  channel.stderr.resume();
  channel.on('close', () => client.end());
  // A lost connection closes the channel just as the shell's own end does, and only the first is worth a retry.
  const lost = () => channel.emit('error', new HostError('unreachable', 'The connection to the host was lost.'));
  const expectEnd = () => client.off('close', lost);
  client.once('close', lost);
  channel.once('exit', expectEnd).once('close', expectEnd);
  return Object.assign(channel, {
    resize: (cols: number, rows: number) => channel.setWindow(rows, cols, 0, 0),
    destroy() {
      expectEnd();
      channel.resume();
      client.destroy();
      return channel;
    },
  });
}
