import { createRoute } from '@hono/zod-openapi';
import { historySchema } from '../../domain/smart/history.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { driveParams } from '../lookup.ts';
import { historyQuery } from '../schemas/drive.ts';
import { querySchema } from '../schemas/query.ts';

const get = createRoute({
  method: 'get',
  path: `${V1}/drives/{id}/history`,
  operationId: 'getDriveHistory',
  tags: ['Drives'],
  summary: "Get a drive's readings over its life",
  description: 'Every change of a counter is there. The other readings are thinned with age, to the hottest.',
  request: { params: driveParams, query: querySchema(historyQuery) },
  responses: { 200: json(historySchema, 'The newest readings.'), ...errors(400, 404, 409) },
});

export function driveHistoryRoutes(app: App, { store }: ApiDependencies): void {
  app.openapi(get, (c) => {
    const { id, smart } = store.drives.require(c.req.valid('param').id);
    const { limit, before, attributes } = c.req.valid('query');
    const query = {
      limit,
      before: before === undefined ? undefined : Date.parse(before),
      attributes: attributes ? (smart?.attributes ?? []) : undefined,
    };
    return c.json(store.history.read(id, query), 200);
  });
}
