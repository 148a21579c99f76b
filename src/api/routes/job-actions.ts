import { createRoute } from '@hono/zod-openapi';
import { jobSchema } from '../../domain/job/job.ts';
import { startRequestSchema } from '../../domain/job/start.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { ACTION_ERRORS, errors, json, jsonBody, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { findJob, jobParams } from '../lookup.ts';
import { actionSchema } from '../schemas/action.ts';
import { jobsReplySchema } from '../schemas/job.ts';

// The viewer would otherwise offer a body with every key in it.
const START_EXAMPLE = { drive_ids: ['ZL2ABC'], confirm_serials: ['ZL2ABC'], operator: 'me' };

const start = createRoute({
  method: 'post',
  path: `${V1}/burnin/start`,
  operationId: 'startBurnIns',
  tags: ['Burn-ins'],
  summary: 'Start burn-ins',
  description:
    "**A plan that writes, as the default does, erases the drive**, and needs each drive's serial in `confirm_serials`. If any drive is refused, none starts, and the error names each and why.",
  request: { body: jsonBody(startRequestSchema.meta({ example: START_EXAMPLE })) },
  responses: { 202: json(jobsReplySchema, 'A job for each drive.'), ...ACTION_ERRORS },
});

const cancel = createRoute({
  method: 'post',
  path: `${V1}/burnin/{id}/cancel`,
  operationId: 'cancelJob',
  tags: ['Burn-ins'],
  summary: 'Cancel a job',
  description: 'Of any kind. It replies within about 5 seconds, even if the host hangs or Temporal is away.',
  request: { params: jobParams, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(jobSchema, 'The ended job.'), ...ACTION_ERRORS },
});

const pause = createRoute({
  method: 'post',
  path: `${V1}/burnin/{id}/pause`,
  operationId: 'pauseJob',
  tags: ['Burn-ins'],
  summary: 'Pause a job',
  description: 'Stops its scan, copy or self-test until it is resumed. A burn-in keeps its slot.',
  request: { params: jobParams, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(jobSchema, 'The paused job.'), ...ACTION_ERRORS },
});

const resume = createRoute({
  method: 'post',
  path: `${V1}/burnin/{id}/resume`,
  operationId: 'resumeJob',
  tags: ['Burn-ins'],
  summary: 'Resume a job',
  description:
    "Lifts a person's pause, and gives a job whose workflow is lost or stuck a new one. To continue a burn-in that has ended, start one with `resume_job`.",
  request: { params: jobParams, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(jobSchema, 'The job.'), ...ACTION_ERRORS },
});

const cancelAll = createRoute({
  method: 'post',
  path: `${V1}/burnin/cancel-all`,
  operationId: 'cancelAllBurnIns',
  tags: ['Burn-ins'],
  summary: 'Cancel every open burn-in',
  description: 'Lone self-tests and rescues go on.',
  request: { body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(jobsReplySchema, 'The ended jobs.'), ...errors(400, 413, 503) },
});

export function jobActionRoutes(app: App, { control, store }: ApiDependencies): void {
  app.openapi(start, async (c) => c.json({ jobs: await control.startBurnIns(c.req.valid('json')) }, 202));
  for (const [action, route] of [
    ['cancel', cancel],
    ['pause', pause],
    ['resume', resume],
  ] as const) {
    app.openapi(route, async (c) => {
      const { id } = findJob(store, c.req.valid('param').id);
      return c.json(await control[action](id, c.req.valid('json').operator), 200);
    });
  }
  app.openapi(cancelAll, async (c) => c.json({ jobs: await control.cancelAll(c.req.valid('json').operator) }, 200));
}
