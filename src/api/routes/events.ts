import { createRoute } from '@hono/zod-openapi';
import { streamSSE } from 'hono/streaming';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, text } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { createBroadcast } from '../live/broadcast.ts';
import { MAX_STREAMS } from '../schemas/constants.ts';
import { hostFilter, querySchema, trueOrFalse } from '../schemas/query.ts';

// Pings keep a healthy socket busy, so only a client that has stopped reading is idle this long.
const IDLE_MS = 60_000;

const stream = createRoute({
  method: 'get',
  path: '/sse/drives',
  operationId: 'streamDrives',
  tags: ['Live'],
  summary: 'Follow the drives and the alerts',
  description:
    'Server-sent events, without end. `drives-update` has a DrivesUpdate: on connecting, then on a change, at most once a second. With `changes`, those after the first are `drives-changed` instead, with a DrivesChange. `job-alert` has an Alert. `ping` comes every 15 seconds.',
  request: {
    query: querySchema({
      ...hostFilter,
      changes: trueOrFalse(false).describe('`true` for only the drives that have changed.'),
    }),
  },
  responses: { 200: text('The events.', 'text/event-stream'), ...errors(400, 503) },
});

export function eventRoutes(app: App, deps: ApiDependencies): void {
  const broadcast = createBroadcast(deps);
  app.openapi(stream, (c) => {
    if (broadcast.clientCount() >= MAX_STREAMS) {
      throw new ApiError(503, 'too_many_streams', `${MAX_STREAMS} streams are open, which is the limit. Close a tab.`);
    }
    // Nobody would read this stream, and so nobody would end it.
    if (c.req.method === 'HEAD') return c.body('', 200, { 'Content-Type': 'text/event-stream' });
    const mailbox = broadcast.join({ role: c.var.role, ...c.req.valid('query') });
    const { socket } = c.env.incoming;
    socket.setTimeout(IDLE_MS);
    c.header('X-Accel-Buffering', 'no');
    return streamSSE(c, async (events) => {
      const leave = () => broadcast.leave(mailbox);
      // Either can come alone: a socket that closed before this, or a request that is pipelined behind another.
      events.onAbort(leave);
      socket.once('close', leave);
      for await (const message of mailbox.messages()) await events.writeSSE(message);
    });
  });
}
