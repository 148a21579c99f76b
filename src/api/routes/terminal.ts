import { upgradeWebSocket } from '@hono/node-server';
import { createRoute } from '@hono/zod-openapi';
import type { WebSocket } from 'ws';
import { addressOf } from '../access/perimeter.ts';
import type { ApiDependencies, ApiHost } from '../dependencies.ts';
import { errors } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { runTerminal } from '../live/terminal-session.ts';
import { MAX_TERMINALS, TERMINAL_CLOSE } from '../schemas/constants.ts';
import { terminalQuerySchema } from '../schemas/terminal.ts';

const TOO_MANY = `${MAX_TERMINALS} terminals are open, which is the limit. Close one.`;

const open = createRoute({
  method: 'get',
  path: '/ws/terminal',
  operationId: 'openTerminal',
  tags: ['Live'],
  summary: 'Open a shell on a host',
  description:
    'A WebSocket, for admins. Binary frames go both ways, and the text frame `{"type":"resize","cols":80,"rows":24}` sets the size.',
  request: { query: terminalQuerySchema },
  responses: { 101: { description: 'The WebSocket is open.' }, ...errors(400, 404, 503) },
});

export function terminalRoutes(app: App, { hosts, store, log }: ApiDependencies): void {
  const sockets = new Set<WebSocket>();
  const isFull = () => sockets.size >= MAX_TERMINALS;

  function connect(socket: WebSocket, host: ApiHost, size: { cols: number; rows: number }, address: string): void {
    // Handshakes that overlap can all find the last place free.
    if (isFull()) {
      socket.close(TERMINAL_CLOSE.tooMany, TOO_MANY);
      return;
    }
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    runTerminal(socket, size, async () => {
      const terminal = await host.openTerminal(size);
      store.audit.record('terminal_opened', `A terminal was opened from ${address}.`, { host_id: host.id });
      return terminal;
    }).catch((err) => log.error({ err }, 'A terminal failed'));
  }

  app.openapi(open, (c) => {
    if (isFull()) throw new ApiError(503, 'too_many_terminals', TOO_MANY);
    if (c.req.header('upgrade')?.toLowerCase() !== 'websocket') {
      throw new ApiError(400, 'not_a_websocket', 'This path takes only a WebSocket. Connect with ws:// or wss://.');
    }
    const { host_id, ...size } = c.req.valid('query');
    const host = hosts.require(host_id);
    return upgradeWebSocket(c, {
      onOpen: (_, { raw }) => connect(raw as WebSocket, host, size, addressOf(c)),
    });
  });
}
