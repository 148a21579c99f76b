import { ReadableStream } from 'node:stream/web';
import { createRoute } from '@hono/zod-openapi';
import { jobSchema } from '../../domain/job/job.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { download, errors, json, text, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { findJob, jobParams, withDriveId } from '../lookup.ts';
import { jobDetailSchema, jobFilter } from '../schemas/job.ts';
import { paging, querySchema } from '../schemas/query.ts';
import { jobsCsv } from '../views/csv.ts';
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

const exportCsv = createRoute({
  method: 'get',
  path: `${V1}/burnin/export.csv`,
  operationId: 'exportJobs',
  tags: ['Burn-ins'],
  summary: 'Export every job that matches, as CSV',
  request: { query: querySchema(jobFilter) },
  responses: { 200: text('Newest first, in UTF-8.', 'text/csv'), ...errors(400) },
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
  const { store } = deps;
  app.openapi(list, (c) => c.json(store.jobs.list(withDriveId(store, c.req.valid('query'))), 200));
  // Before `burnin/{id}`, which would take "export.csv" for an id.
  app.openapi(exportCsv, (c) => {
    const headers = { 'Content-Type': 'text/csv; charset=utf-8', ...download('burnin-history.csv') };
    return c.body(ReadableStream.from(jobsCsv(store, withDriveId(store, c.req.valid('query')))), 200, headers);
  });
  app.openapi(get, (c) => c.json(jobDetail(deps, findJob(store, c.req.valid('param').id)), 200));
}
