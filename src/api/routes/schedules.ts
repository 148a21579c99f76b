import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { objectToCron } from '../../domain/job/cron.ts';
import { scheduleSchema } from '../../domain/job/schedule.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import { invalid } from '../errors.ts';
import type { App } from '../hono.ts';
import { actionSchema } from '../schemas/action.ts';
import { nameSchema } from '../schemas/query.ts';
import { newScheduleSchema, scheduleChangesSchema } from '../schemas/schedule.ts';

const tags = ['Schedules'];
const params = z.object({ id: nameSchema.describe("The schedule's `id`.") });

const list = createRoute({
  method: 'get',
  path: `${V1}/schedules`,
  operationId: 'listSchedules',
  tags,
  summary: 'List the schedules of self-tests',
  responses: { 200: json(scheduleSchema.array(), 'As they were added.'), ...errors() },
});

const get = createRoute({
  method: 'get',
  path: `${V1}/schedules/{id}`,
  operationId: 'getSchedule',
  tags,
  summary: 'Get a schedule',
  request: { params },
  responses: { 200: json(scheduleSchema, 'With its next run and its last.'), ...errors(404) },
});

const add = createRoute({
  method: 'post',
  path: `${V1}/schedules`,
  operationId: 'addSchedule',
  tags,
  summary: 'Schedule a self-test',
  description: 'Its tests write nothing. They wake drives that sleep, and pass over those that are busy.',
  request: { body: jsonBody(newScheduleSchema) },
  responses: { 201: json(scheduleSchema, 'The schedule.'), ...errors(400, 404, 409, 413) },
});

const change = createRoute({
  method: 'patch',
  path: `${V1}/schedules/{id}`,
  operationId: 'changeSchedule',
  tags,
  summary: "Change those of a schedule's fields that the body names",
  request: { params, body: jsonBody(scheduleChangesSchema) },
  responses: { 200: json(scheduleSchema, 'The schedule as it now is.'), ...errors(400, 404, 409, 413) },
});

const remove = createRoute({
  method: 'delete',
  path: `${V1}/schedules/{id}`,
  operationId: 'removeSchedule',
  tags,
  summary: 'Remove a schedule',
  description: 'Its tests that wait for their turn are cancelled, and those that have it go on.',
  request: { params, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(scheduleSchema, 'The schedule as it was.'), ...errors(400, 404, 413) },
});

/** Not in the schema, which the library loads too, and which would then load the parsers of cron. */
function refuseBadCron(cron: string | undefined): void {
  const message = cron !== undefined && objectToCron(cron);
  if (message) throw invalid([{ field: 'cron', message }]);
}

export function scheduleRoutes(app: App, { schedules }: ApiDependencies): void {
  app.openapi(list, async (c) => c.json(await schedules.list(), 200));
  app.openapi(get, async (c) => c.json(await schedules.get(c.req.valid('param').id), 200));
  app.openapi(add, async (c) => {
    const { operator, type, cron, drive_ids = null } = c.req.valid('json');
    refuseBadCron(cron);
    return c.json(await schedules.add({ type, cron, drive_ids }, operator), 201);
  });
  app.openapi(change, async (c) => {
    const { operator, ...changes } = c.req.valid('json');
    refuseBadCron(changes.cron);
    return c.json(await schedules.change(c.req.valid('param').id, changes, operator), 200);
  });
  app.openapi(remove, async (c) =>
    c.json(await schedules.remove(c.req.valid('param').id, c.req.valid('json').operator), 200),
  );
}
