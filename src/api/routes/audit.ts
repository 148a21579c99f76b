import { createRoute } from '@hono/zod-openapi';
import { auditEntrySchema, auditEventSchema } from '../../domain/audit.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { withDriveId } from '../lookup.ts';
import { driveFilter, hostFilter, paging, querySchema, wholeNumber } from '../schemas/query.ts';

const list = createRoute({
  method: 'get',
  path: `${V1}/audit`,
  operationId: 'listAudit',
  tags: ['History'],
  summary: 'List the audit log',
  request: {
    query: querySchema({
      ...hostFilter,
      ...driveFilter,
      job_id: wholeNumber(1).optional(),
      event: auditEventSchema.optional(),
      ...paging,
    }),
  },
  responses: { 200: json(auditEntrySchema.array(), 'Newest first.'), ...errors(400) },
});

export function auditRoutes(app: App, { store }: ApiDependencies): void {
  app.openapi(list, (c) => c.json(store.audit.list(withDriveId(store, c.req.valid('query'))), 200));
}
