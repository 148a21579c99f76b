import { createRoute } from '@hono/zod-openapi';
import { statsSchema } from '../../domain/job/stats.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { querySchema, wholeNumber } from '../schemas/query.ts';

const get = createRoute({
  method: 'get',
  path: `${V1}/stats`,
  operationId: 'getStats',
  tags: ['History'],
  summary: 'Get figures on all burn-ins',
  request: { query: querySchema({ days: wholeNumber(1, 366).default(30).describe('How many days `daily` has.') }) },
  responses: { 200: json(statsSchema, "Lone self-tests and rescues don't count."), ...errors(400) },
});

export function statsRoutes(app: App, { store }: ApiDependencies): void {
  app.openapi(get, (c) => c.json(store.stats(c.req.valid('query').days), 200));
}
