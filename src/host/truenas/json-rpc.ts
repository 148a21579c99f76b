import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { type Api, KEY_CURE, ROLE_CURE, UnknownMethod } from './api.ts';
import type { Endpoint } from './http.ts';
import { openRpcSocket, type RpcReply, type RpcSocket } from './rpc-socket.ts';

const UNKNOWN_METHOD = -32601;
const TOO_MANY_CALLS = -32000;
const BUSY_WAITS_MS = [250, 1000, 4000];
// TrueNAS allows an address 20 logins a minute. Half are left to other programs.
const LOGINS_A_MINUTE = 10;

const loginSchema = z.union([z.boolean(), z.object({ response_type: z.string() })]).catch(false);

/** For 25.04 and later. It keeps one connection, and logs in once on it. Calls must not overlap. */
export function jsonRpcApi(endpoint: Endpoint): Api {
  let current: RpcSocket | undefined;
  let logins: number[] = [];
  let refusal: unknown;

  async function connect(): Promise<RpcSocket> {
    logins = logins.filter((at) => performance.now() - at < 60_000);
    if (logins.length >= LOGINS_A_MINUTE)
      throw refusal ?? new Error('It keeps closing the connection. Try again in a minute.');
    const socket = await openRpcSocket(endpoint);
    logins.push(performance.now());
    try {
      await logIn(socket, endpoint);
    } catch (error) {
      socket.close();
      refusal = error;
      throw error;
    }
    refusal = undefined;
    current = socket;
    return socket;
  }

  /** A connection that was kept may have died, or its login may have lapsed. */
  async function send(method: string): Promise<RpcReply> {
    const reply = current?.isOpen() && (await current.send(method).catch(() => undefined));
    if (reply && reply.error?.data?.errname !== 'ENOTAUTHENTICATED') return reply;
    current?.close();
    return (await connect()).send(method);
  }

  return {
    via: 'JSON-RPC',
    async call(method) {
      let reply = await send(method);
      for (const wait of BUSY_WAITS_MS) {
        if (reply.error?.code !== TOO_MANY_CALLS) break;
        await sleep(wait, undefined, { signal: endpoint.signal });
        reply = await send(method);
      }
      // A login keeps the roles that it began with, so a new role needs a new one.
      if (reply.error?.data?.errname === 'EACCES') current?.close();
      return resultOf(method, reply);
    },
  };
}

async function logIn(socket: RpcSocket, { key, user }: Endpoint): Promise<void> {
  const reply = await (user
    ? socket.send('auth.login_ex', { mechanism: 'API_KEY_PLAIN', username: user, api_key: key })
    : socket.send('auth.login_with_api_key', key));
  if (!user && reply.error?.code === UNKNOWN_METHOD) throw new Error("It needs the key's owner. Set TRUENAS_USER.");
  const result = loginSchema.parse(resultOf('the login', reply));
  if (result === true || (result && result.response_type === 'SUCCESS')) return;
  if (result && result.response_type === 'EXPIRED') {
    const revoked = 'TrueNAS revokes a key that reaches it without TLS, as through a proxy that forwards plain HTTP.';
    throw new Error(`The API key has expired or was revoked. ${revoked} ${KEY_CURE}`);
  }
  throw new Error(`It refused the API key${result ? ` (${result.response_type})` : ''}. ${KEY_CURE}`);
}

function resultOf(method: string, { result, error }: RpcReply): unknown {
  if (!error) return result;
  if (error.code === UNKNOWN_METHOD) throw new UnknownMethod(method);
  if (error.data?.errname === 'EACCES') throw new Error(`The API key may not call ${method}. ${ROLE_CURE}`);
  const reason = (error.data?.reason || error.message || `error ${error.code}`).trim().split('\n')[0];
  const busy = error.code === TOO_MANY_CALLS || error.data?.errname === 'EBUSY';
  const cure = busy ? 'Try again in a minute.' : 'Look in /var/log/middlewared.log on TrueNAS.';
  throw new Error(`It failed ${method} (${reason}). ${cure}`);
}
