import { ReadableStream } from 'node:stream/web';
import { createRoute } from '@hono/zod-openapi';
import type { ApiDependencies } from '../dependencies.ts';
import { download, errors, text, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { withDriveId } from '../lookup.ts';
import { jobFilter } from '../schemas/job.ts';
import { querySchema } from '../schemas/query.ts';
import { jobsCsv } from '../views/csv.ts';

const exportCsv = createRoute({
  method: 'get',
  path: `${V1}/burnin/export.csv`,
  operationId: 'exportJobs',
  tags: ['Burn-ins'],
  summary: 'Export every job that matches, as CSV',
  request: { query: querySchema(jobFilter) },
  responses: { 200: text('Newest first, in UTF-8.', 'text/csv'), ...errors(400) },
});

export function exportRoutes(app: App, { store }: ApiDependencies): void {
  app.openapi(exportCsv, (c) => {
    const headers = { 'Content-Type': 'text/csv; charset=utf-8', ...download('burnin-history.csv') };
    return c.body(ReadableStream.from(jobsCsv(store, withDriveId(store, c.req.valid('query')))), 200, headers);
  });
}
