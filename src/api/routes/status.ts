import { createRoute } from '@hono/zod-openapi';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { statusSchema } from '../schemas/status.ts';
import { sharedStatus, statusFor } from '../views/status.ts';

const get = createRoute({
  method: 'get',
  path: `${V1}/status`,
  operationId: 'getStatus',
  tags: ['App'],
  summary: "Get the hosts' states, the version and your role",
  responses: { 200: json(statusSchema, 'The status.'), ...errors() },
});

export function statusRoutes(app: App, deps: ApiDependencies): void {
  app.openapi(get, (c) => c.json(statusFor(c.var.role, sharedStatus(deps)), 200));
}
