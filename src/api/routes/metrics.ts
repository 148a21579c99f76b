import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, text } from '../describe.ts';
import type { App } from '../hono.ts';
import { COMPATS, compatRegistry } from '../metrics/compat.ts';
import { metricsRegistry } from '../metrics/own.ts';
import { hostFilter, querySchema } from '../schemas/query.ts';

const get = createRoute({
  method: 'get',
  path: '/metrics',
  operationId: 'getMetrics',
  tags: ['App'],
  summary: 'Get metrics for Prometheus',
  request: {
    query: querySchema({
      compat: z
        .enum(COMPATS, { error: `expected ${COMPATS.join(' or ')}; leave it out for the app's own metrics` })
        .optional()
        .describe("Serves that exporter's names and labels instead of the app's own."),
      ...hostFilter,
    }),
  },
  responses: { 200: text('From what is stored: a scrape never touches the host.'), ...errors(400, 404) },
});

export function metricsRoutes(app: App, deps: ApiDependencies): void {
  app.openapi(get, async (c) => {
    const { compat, host_id } = c.req.valid('query');
    const registry = compat ? compatRegistry(deps, compat, host_id) : metricsRegistry(deps, host_id);
    return c.body(await registry.metrics(), 200, { 'Content-Type': registry.contentType });
  });
}
