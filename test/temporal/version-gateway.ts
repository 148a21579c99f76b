import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { freePort } from '../support/ports.ts';
import { forward } from './tls-gateway.ts';

const GRPC = { 'content-type': 'application/grpc' };
const PERMISSION_DENIED = 7;

/** Of two values for a field, protobuf takes the last, and the version is the first field. */
function withVersion(frame, version) {
  const message = Buffer.concat([frame.subarray(5), Buffer.from([0x0a, version.length]), Buffer.from(version)]);
  const header = Buffer.alloc(5);
  header.writeUInt32BE(message.length, 1);
  return Buffer.concat([header, message]);
}

async function systemInfoOf(upstream, path) {
  const call = upstream.request({ ...GRPC, ':method': 'POST', ':path': path, te: 'trailers' }).end(Buffer.alloc(5));
  return Buffer.concat(await call.toArray());
}

/** Stands before a real server, and gives `version` for it, or refuses to if that is null. It is away until `open`. */
export async function createVersionGateway(address, version) {
  const port = await freePort();
  const upstream = connect(`http://${address}`).on('error', () => {});
  const server = createServer();
  const sockets = new Set();
  const gateway = {
    address: `127.0.0.1:${port}`,
    version,
    /** The names of the calls so far. */
    calls: [],
    open: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    close() {
      server.close();
      for (const socket of [upstream, ...sockets]) socket.destroy();
    },
  };
  server.on('connection', (socket) => sockets.add(socket));
  server.on('stream', async (stream, headers) => {
    stream.on('error', () => {});
    const name = headers[':path'].split('/').at(-1);
    gateway.calls.push(name);
    if (name !== 'GetSystemInfo') return forward(stream, headers, upstream);
    stream.resume();
    if (gateway.version === null) {
      return stream.respond({ ...GRPC, 'grpc-status': PERMISSION_DENIED }, { endStream: true });
    }
    const frame = await systemInfoOf(upstream, headers[':path']).catch(() => void stream.destroy());
    if (stream.destroyed) return;
    stream.respond(GRPC, { waitForTrailers: true });
    stream.on('wantTrailers', () => stream.sendTrailers({ 'grpc-status': 0 })).end(withVersion(frame, gateway.version));
  });
  return gateway;
}
