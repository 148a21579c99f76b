import { once } from 'node:events';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { CALL_TIMEOUT_MS, MAX_ANSWER_BYTES } from './api.ts';
import { type Endpoint, jsonOf, unreachable } from './http.ts';

const replySchema = z.object({
  id: z.number(),
  result: z.unknown().optional(),
  error: z
    .object({
      code: z.number(),
      message: z.string().nullish(),
      data: z.object({ errname: z.string().nullish(), reason: z.string().nullish() }).nullish().catch(null),
    })
    .nullish(),
});
export type RpcReply = z.infer<typeof replySchema>;

export interface RpcSocket {
  isOpen(): boolean;
  /** Throws only if the connection ends first. */
  send(method: string, ...params: unknown[]): Promise<RpcReply>;
  close(): void;
}

/** JSON-RPC 2.0 on one WebSocket, which is never a plain one. */
export async function openRpcSocket({ base, verifyTls, signal }: Endpoint): Promise<RpcSocket> {
  signal.throwIfAborted();
  const socket = new WebSocket(`${base.replace(/^\w+/, 'wss')}/api/current`, {
    rejectUnauthorized: verifyTls,
    handshakeTimeout: CALL_TIMEOUT_MS,
    maxPayload: MAX_ANSWER_BYTES,
  });
  const waiting = new Map<number, (reply: RpcReply | Error) => void>();
  let lastId = 0;
  let cause = new Error('the connection was closed');
  const close = () => socket.terminate();

  signal.addEventListener('abort', close);
  socket.on('error', (error) => {
    cause = error;
  });
  socket.on('close', () => {
    signal.removeEventListener('abort', close);
    for (const settle of waiting.values()) settle(unreachable(cause));
  });
  socket.on('message', (data) => {
    // Notifications have no id.
    const { data: reply } = replySchema.safeParse(jsonOf(String(data)));
    if (reply) waiting.get(reply.id)?.(reply);
  });
  await once(socket, 'open').catch((error) => {
    throw unreachable(error);
  });

  const isOpen = () => socket.readyState === WebSocket.OPEN;
  return {
    isOpen,
    close,
    send: (method, ...params) =>
      new Promise((resolve, reject) => {
        if (!isOpen()) return reject(unreachable(cause));
        const id = ++lastId;
        const timer = setTimeout(() => {
          cause = new Error(`no answer to ${method} in ${CALL_TIMEOUT_MS / 1000} s`);
          close();
        }, CALL_TIMEOUT_MS);
        waiting.set(id, (reply) => {
          clearTimeout(timer);
          waiting.delete(id);
          if (reply instanceof Error) reject(reply);
          else resolve(reply);
        });
        socket.send(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
      }),
  };
}
