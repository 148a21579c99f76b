import { createRoute } from '@hono/zod-openapi';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, text } from '../describe.ts';
import type { App } from '../hono.ts';
import { metricsQuerySchema } from '../schemas/metrics.ts';
import { metricsRegistry } from '../views/metrics.ts';
import { compatRegistry } from '../views/metrics-compat.ts';

const get = createRoute({
  method: 'get',
  path: '/metrics',
  operationId: 'getMetrics',
  tags: ['App'],
  summary: 'Get metrics for Prometheus',
  request: { query: metricsQuerySchema },
  responses: { 200: text('From what is stored: a scrape never touches the host.'), ...errors(400, 404) },
});

export function metricsRoutes(app: App, deps: ApiDependencies): void {
  app.openapi(get, async (c) => {
    const { compat, host_id } = c.req.valid('query');
    const registry = compat ? compatRegistry(deps, compat, host_id) : metricsRegistry(deps, host_id);
    return c.body(await registry.metrics(), 200, { 'Content-Type': registry.contentType });
  });
}
