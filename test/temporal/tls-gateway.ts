import { once } from 'node:events';
import { connect, createSecureServer } from 'node:http2';
import { generate } from 'selfsigned';

export async function certificateFor(name) {
  const extensions = [{ name: 'subjectAltName', altNames: [{ type: 2, value: name }] }];
  const made = await generate([{ name: 'commonName', value: name }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions,
  });
  return { key: made.private, cert: made.cert };
}

const GRPC_UNAUTHENTICATED = 16;

export function forward(stream, headers, upstream) {
  const call = upstream.request({ ...headers, ':scheme': 'http' }).on('error', () => stream.destroy());
  let trailers = {};
  call.on('trailers', (received) => {
    trailers = received;
  });
  call.on('response', (response) => {
    if (stream.destroyed) return;
    if ('grpc-status' in response) return stream.respond(response, { endStream: true });
    stream.respond(response, { waitForTrailers: true });
    call.pipe(stream.on('wantTrailers', () => stream.sendTrailers(trailers)));
  });
  stream.on('close', () => call.destroy()).pipe(call);
}

/** Stands before a Temporal server as a hosted one's gateway does: it wants a client certificate and an API key. */
export async function startTlsGateway({ address, server, clientCert, apiKey }) {
  const upstream = connect(`http://${address}`).on('error', () => {});
  const gateway = createSecureServer({ ...server, ca: clientCert, requestCert: true });
  const sockets = new Set();
  gateway.on('connection', (socket) => sockets.add(socket));
  gateway.on('stream', (stream, headers) => {
    stream.on('error', () => {});
    if (headers.authorization === `Bearer ${apiKey}`) return forward(stream, headers, upstream);
    const refusal = {
      'content-type': 'application/grpc',
      'grpc-status': GRPC_UNAUTHENTICATED,
      'grpc-message': 'wrong key',
    };
    stream.respond(refusal, { endStream: true });
  });
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  return {
    address: `127.0.0.1:${gateway.address().port}`,
    close() {
      gateway.close();
      for (const socket of [upstream, ...sockets]) socket.destroy();
    },
  };
}
