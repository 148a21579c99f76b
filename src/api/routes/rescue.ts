import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { jobSchema } from '../../domain/job/job.ts';
import { rescueOverviewSchema } from '../../domain/rescue/overview.ts';
import { rescueRequestSchema } from '../../domain/rescue/start.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { ACTION_ERRORS, errors, json, jsonBody, V1 } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { findJob, jobParams } from '../lookup.ts';
import { keptOverviews } from '../views/rescue.ts';

const EXAMPLE = { source_id: 'ZL2ABC', target_id: 'ZL2XYZ', confirm_serial: 'ZL2XYZ', operator: 'me' };

const start = createRoute({
  method: 'post',
  path: `${V1}/rescue/start`,
  operationId: 'startRescue',
  tags: ['Rescue'],
  summary: 'Copy a failing drive to another drive, or to an image file',
  description:
    '**It overwrites the target**, whose serial it needs in `confirm_serial`. The source is only read. Follow, pause and cancel the job under `burnin/{id}`.',
  request: { body: jsonBody(rescueRequestSchema.meta({ example: EXAMPLE })) },
  responses: { 202: json(z.object({ job: jobSchema }), 'Its job, of the kind `rescue`.'), ...ACTION_ERRORS },
});

const map = createRoute({
  method: 'get',
  path: `${V1}/rescue/{id}/map`,
  operationId: 'getRescueMap',
  tags: ['Rescue'],
  summary: "Get how much of a rescue's source is in each state",
  request: { params: jobParams },
  responses: { 200: json(rescueOverviewSchema, 'In bytes, as of the last flush of the target.'), ...errors(404) },
});

export function rescueRoutes(app: App, { control, store }: ApiDependencies): void {
  const overviewOf = keptOverviews(store);
  app.openapi(start, async (c) => c.json({ job: await control.startRescue(c.req.valid('json')) }, 202));
  app.openapi(map, (c) => {
    const { id } = findJob(store, c.req.valid('param').id);
    const overview = overviewOf(id);
    if (!overview)
      throw new ApiError(404, 'no_such_job', `Job ${id} is no rescue. GET /api/v1/burnin?kind=rescue lists those.`);
    return c.json(overview, 200);
  });
}
