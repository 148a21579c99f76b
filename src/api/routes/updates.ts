import { createRoute } from '@hono/zod-openapi';
import { shared } from '../../host/shared-answer.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { updateCheckSchema } from '../schemas/status.ts';
import { checkForUpdate } from '../update-check.ts';

const get = createRoute({
  method: 'get',
  path: `${V1}/updates/check`,
  operationId: 'checkForUpdate',
  tags: ['App'],
  summary: 'Ask UPDATE_CHECK_URL for the latest release',
  responses: { 200: json(updateCheckSchema, 'A check that could not be made has an `error`.'), ...errors() },
});

export function updateRoutes(app: App, { settings, version }: ApiDependencies): void {
  const check = shared(() => checkForUpdate(settings.current().update_check_url, version));
  app.openapi(get, async (c) => c.json(await check(0), 200));
}
