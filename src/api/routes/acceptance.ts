import { createRoute } from '@hono/zod-openapi';
import { acceptanceOf } from '../../domain/smart/acceptance.ts';
import { countsInWords } from '../../domain/smart/counters.ts';
import { hasSmartData } from '../../domain/smart/verdict.ts';
import { now } from '../../store/sql.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { driveParams } from '../lookup.ts';
import { actionSchema } from '../schemas/action.ts';
import { driveDetailSchema } from '../schemas/drive.ts';
import { driveDetail } from '../views/drive-detail.ts';

const path = `${V1}/drives/{id}/accept`;
const request = { params: driveParams, body: jsonBody(actionSchema, { required: false }) };
const DRIVE = json(driveDetailSchema, 'The drive as it now is.');

const accept = createRoute({
  method: 'post',
  path,
  operationId: 'acceptCounters',
  tags: ['Drives'],
  summary: "Accept a drive's counters as they are",
  description:
    'An accepted count no longer affects `smart_health` or raises an alert, until it grows. A failed health check still does. Jobs ignore what was accepted.',
  request,
  responses: { 200: DRIVE, ...errors(400, 404, 409, 413) },
});

const undo = createRoute({
  method: 'delete',
  path,
  operationId: 'undoAcceptance',
  tags: ['Drives'],
  summary: "Undo the acceptance of a drive's counters",
  request,
  responses: { 200: DRIVE, ...errors(400, 404, 409, 413) },
});

export function acceptanceRoutes(app: App, deps: ApiDependencies): void {
  const { store } = deps;
  app.openapi(accept, (c) => {
    const { id, smart } = store.drives.require(c.req.valid('param').id);
    const { operator } = c.req.valid('json');
    if (!smart || !hasSmartData(smart)) {
      const message = `No SMART data has been read from ${id}, so there is nothing to accept. A short self-test wakes a drive that sleeps.`;
      throw new ApiError(409, 'no_smart_data', message);
    }
    store.transaction(() => {
      store.drives.accept(id, acceptanceOf(smart, operator, now()));
      const message = `Accepted: ${countsInWords(smart) || 'no counter above 0'}.`;
      store.audit.record('drive_accepted', message, { operator, drive_id: id });
    });
    return c.json(driveDetail(deps, id), 200);
  });
  app.openapi(undo, (c) => {
    const { id, acceptance } = store.drives.require(c.req.valid('param').id);
    store.transaction(() => {
      if (!acceptance) return;
      store.drives.accept(id, null);
      const message = `No longer accepted: ${countsInWords(acceptance.counters) || 'no counter above 0'}.`;
      store.audit.record('acceptance_undone', message, { operator: c.req.valid('json').operator, drive_id: id });
    });
    return c.json(driveDetail(deps, id), 200);
  });
}
