import { once } from 'node:events';
import { IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createAdaptorServer } from '@hono/node-server';
import { WebSocketServer } from 'ws';
import type { Api } from './app.ts';
import { MAX_BODY_BYTES } from './schemas/constants.ts';

/**
 * Some clients offer HTTP/2 with every request, in an Upgrade header. Node would hand those requests to the WebSocket
 * server, which refuses them, and Node 20 has no option to choose.
 */
class UpgradedOnlyToWebSocket extends IncomingMessage {
  declare asksToUpgrade: boolean;

  set upgrade(asks: boolean) {
    this.asksToUpgrade = asks;
  }

  get upgrade(): boolean {
    return this.asksToUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket';
  }
}

/** Rejects with Node's own error, such as EADDRINUSE. Port 0 takes a free one. */
export async function listen({ app }: Api, { host, port }: { host: string; port: number }) {
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_BODY_BYTES });
  const server = createAdaptorServer({
    fetch: app.fetch,
    websocket: { server: sockets },
    serverOptions: { IncomingMessage: UpgradedOnlyToWebSocket },
  }) as Server;
  await once(server.listen(port, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    /** Ends the streams and terminals too. */
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
    },
  };
}
