import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { certificateFor } from '../temporal/tls-gateway.ts';

export const KEY = '7-s3cretOfTheKey';
export const OWNER = 'burnin';
export const ENCLOSURE = '5b0bd6d1a30714bf';
const certificate = await certificateFor('localhost');

/**
 * What a release's middleware answers. Each of `disks` has a name and a serial, and may have `boot`, `pool`,
 * `exported`, `slot` and `light`. A method that the release lacks, or that a read-only role may not call, is left out.
 */
export function answersOf(release: number, disks) {
  const used = (disk) => disk.boot || disk.pool;
  const detail = ({ name, serial, boot, pool, exported, slot }) => ({
    ...{ name, devname: name, serial, enclosure: slot ? { drive_bay_number: slot, id: ENCLOSURE } : {} },
    ...(release > 13 && { imported_zpool: boot ? 'boot-pool' : (pool ?? null), exported_zpool: exported ?? null }),
  });
  const mirror = (pool) => ({
    type: 'MIRROR',
    children: disks
      .filter((disk) => disk.pool === pool)
      .map(({ name }) => ({ type: 'DISK', disk: name, children: [] })),
  });
  const slots = disks
    .filter(({ slot }) => slot)
    .map(({ slot, name, light = true }) => [slot, { dev: name, status: 'OK', supports_identify_light: light }]);
  const elements = { 'Array Device Slot': { ...Object.fromEntries(slots), 24: { dev: null } }, Cooling: {} };
  return {
    // Without extra.pools, no disk has a pool.
    'disk.query': disks.map(({ name, serial, slot }) => {
      return { name, devname: name, serial, pool: null, enclosure: slot ? { number: 0, slot } : null };
    }),
    'pool.query': [
      { name: 'offline', topology: null },
      ...[...new Set(disks.flatMap(({ pool }) => pool ?? []))].map((name) => {
        return { name, topology: { data: [mirror(name)], log: [], spare: [{ type: 'DISK', disk: null }] } };
      }),
    ],
    'boot.get_disks': disks.filter(({ boot }) => boot).map(({ name }) => name),
    ...(release > 13 && { 'enclosure2.query': slots.length > 0 ? [{ id: ENCLOSURE, elements }] : [] }),
    ...(release < 25 && { 'disk.get_unused': disks.filter((disk) => !used(disk)).map(detail) }),
    ...(release >= 24.1 && {
      'disk.details': { used: disks.filter(used).map(detail), unused: disks.filter((disk) => !used(disk)).map(detail) },
    }),
  };
}

const failure = (errname, reason) => ({
  error: { code: -32001, message: 'Method call error', data: { errname, reason } },
});

function logIn(nas, method, [given], secure) {
  if (++nas.logins > 20) return failure('EBUSY', 'Rate Limit Exceeded');
  const modern = method === 'auth.login_ex';
  const known = modern
    ? given.mechanism === 'API_KEY_PLAIN' && given.username === OWNER && given.api_key === KEY
    : given === KEY;
  if (known && !secure) nas.revoked = true;
  const response_type = known ? (nas.revoked ? 'EXPIRED' : 'SUCCESS') : 'AUTH_ERR';
  return { result: modern ? { response_type } : response_type === 'SUCCESS', admitted: response_type === 'SUCCESS' };
}

function serveJsonRpc(nas, socket, secure) {
  const login = { role: undefined, tries: 0 };
  let calls = 0;
  nas.connections.push(login);

  async function answer({ jsonrpc, method, params }) {
    if (jsonrpc !== '2.0' || !Array.isArray(params)) return { error: { code: -32602, message: 'Invalid params' } };
    if (method === 'auth.login_ex' || (method === 'auth.login_with_api_key' && nas.release < 27)) {
      login.tries++;
      const { admitted, ...reply } = logIn(nas, method, params, secure);
      if (admitted) login.role = nas.role;
      return reply;
    }
    const answers = answersOf(nas.release, nas.disks);
    if (!(method in answers)) return { error: { code: -32601, message: 'Method does not exist' } };
    if (login.role === undefined) return failure('ENOTAUTHENTICATED', 'Not authenticated');
    if (login.role !== 'READONLY_ADMIN') return failure('EACCES', 'Not authorized');
    if (calls > 10 || nas.busyFor-- > 0) return { error: { code: -32000, message: 'Too many concurrent calls' } };
    await nas.held;
    return nas.crash ? failure('EFAULT', nas.crash) : { result: nas.garbled ? [{}] : answers[method] };
  }

  socket.on('message', async (text) => {
    const request = JSON.parse(text);
    nas.requests.push(request.method);
    nas.mostAtOnce = Math.max(nas.mostAtOnce, ++calls);
    socket.send(JSON.stringify({ jsonrpc: '2.0', method: 'collection_update', params: {} }));
    const reply = await answer(request);
    calls--;
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: request.id, ...reply }));
  });
}

function serveHttp(nas, { method, url, headers }): [status: number, body?: unknown, headers?: object] {
  nas.requests.push(`${method} ${url}`);
  if (nas.movedTo) return [307, undefined, { location: `${nas.movedTo}${url}` }];
  if (url === '/api/versions' && nas.release >= 25) return [200, ['v25.04.0', 'v25.10.0']];
  const [, service, name = 'query'] = /^\/api\/v2\.0\/(\w+)(?:\/(\w+))?/.exec(url) ?? [];
  if (!service) return nas.release === 13 ? [302, undefined, { location: '/ui/' }] : [404];
  const answer = answersOf(nas.release, nas.disks)[`${service}.${name}`];
  if (!answer || nas.release >= 26) return [404];
  if (headers.authorization !== `Bearer ${KEY}`) return [401];
  if (nas.role !== 'READONLY_ADMIN') return [403];
  return (method === 'POST') === ['details', 'get_unused'].includes(name) ? [200, answer] : [405];
}

/** TrueNAS's web server on loopback. Its fields can be changed at any time. */
export async function startTrueNas({ tls = true, ...options }) {
  const nas = {
    ...{ release: 25.1, role: 'READONLY_ADMIN', revoked: false, busyFor: 0, behindPlainProxy: false },
    ...{ requests: [], connections: [], logins: 0, mostAtOnce: 0 },
    ...options,
  };
  const server = (tls ? https : http).createServer(tls ? certificate : {}, (request, response) => {
    const [status, body, headers] = serveHttp(nas, request);
    response.writeHead(status, headers).end(JSON.stringify(body));
  });
  const sockets = new WebSocketServer({
    server,
    path: '/api/current',
    maxPayload: 8192,
    verifyClient: () => nas.release >= 25,
  });
  sockets.on('connection', (socket) => serveJsonRpc(nas, socket, tls && !nas.behindPlainProxy));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function drop() {
    for (const socket of sockets.clients) socket.terminate();
  }
  function close() {
    drop();
    server.close().closeAllConnections();
  }
  onTestFinished(close);
  const truenas_base_url = `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
  const settings = { truenas_base_url, truenas_api_key: KEY, truenas_user: OWNER, truenas_verify_tls: false };
  return Object.assign(nas, { settings, drop, close });
}
