import { createRoute } from '@hono/zod-openapi';
import { NAMED_PLANS } from '../../domain/job/named-plans.ts';
import { namedPlanSchema } from '../../domain/job/plan.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';

const list = createRoute({
  method: 'get',
  path: `${V1}/plans`,
  operationId: 'listPlans',
  tags: ['Burn-ins'],
  summary: 'List the named plans',
  responses: { 200: json(namedPlanSchema.array(), 'The default comes first.'), ...errors() },
});

export function planRoutes(app: App): void {
  app.openapi(list, (c) => c.json(NAMED_PLANS, 200));
}
