import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Stands between the app and the host, as a network that can fail. */
export async function startRelay({ SSH_HOST, SSH_PORT }) {
  const sockets = new Set();
  let state = 'up';
  const server = createServer((near) => {
    if (state !== 'up') return near.destroy();
    const far = connect(Number(SSH_PORT), SSH_HOST);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (data) => state === 'up' && to.write(data));
      from.on('error', () => {});
      from.on('close', () => sockets.delete(from) && to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  function set(next) {
    state = next;
    if (next !== 'hung') for (const socket of sockets) socket.destroy();
  }
  return {
    env: { SSH_HOST: '127.0.0.1', SSH_PORT: `${server.address().port}` },
    /** `up`, `down`, or `hung`, where the connection stays open and carries nothing. */
    set,
    close() {
      set('down');
      server.close();
    },
  };
}
