import { createRoute } from '@hono/zod-openapi';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, text } from '../describe.ts';
import type { App } from '../hono.ts';
import { metricsRegistry } from '../views/metrics.ts';

const get = createRoute({
  method: 'get',
  path: '/metrics',
  operationId: 'getMetrics',
  tags: ['App'],
  summary: 'Get metrics for Prometheus',
  responses: { 200: text('From what is stored: a scrape never touches the host.'), ...errors() },
});

export function metricsRoutes(app: App, deps: ApiDependencies): void {
  app.openapi(get, async (c) => {
    const registry = metricsRegistry(deps);
    return c.body(await registry.metrics(), 200, { 'Content-Type': registry.contentType });
  });
}
