import { createRoute } from '@hono/zod-openapi';
import { jobSchema } from '../../domain/job/job.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { findJob, jobParams, withDriveId } from '../lookup.ts';
import { jobDetailSchema, jobFilter } from '../schemas/job.ts';
import { paging, querySchema } from '../schemas/query.ts';
import { jobDetail } from '../views/job-detail.ts';

const list = createRoute({
  method: 'get',
  path: `${V1}/burnin`,
  operationId: 'listJobs',
  tags: ['Burn-ins'],
  summary: 'List jobs',
  request: { query: querySchema({ ...jobFilter, ...paging }) },
  responses: { 200: json(jobSchema.array(), 'Newest first.'), ...errors(400) },
});

const get = createRoute({
  method: 'get',
  path: `${V1}/burnin/{id}`,
  operationId: 'getJob',
  tags: ['Burn-ins'],
  summary: 'Get a job, with SMART before and after',
  request: { params: jobParams },
  responses: { 200: json(jobDetailSchema, 'The job.'), ...errors(404) },
});

export function jobRoutes(app: App, deps: ApiDependencies): void {
  app.openapi(list, (c) => c.json(deps.store.jobs.list(withDriveId(deps.store, c.req.valid('query'))), 200));
  app.openapi(get, (c) => c.json(jobDetail(deps, findJob(deps.store, c.req.valid('param').id)), 200));
}
