import { createRoute } from '@hono/zod-openapi';
import { driveSchema } from '../../domain/drive/drive.ts';
import { driveList } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { driveParams } from '../lookup.ts';
import { driveDetailSchema, driveEditSchema } from '../schemas/drive.ts';
import { hostFilter, querySchema } from '../schemas/query.ts';
import { driveDetail } from '../views/drive-detail.ts';
import { viewContext } from '../views/status.ts';

const list = createRoute({
  method: 'get',
  path: `${V1}/drives`,
  operationId: 'listDrives',
  tags: ['Drives'],
  summary: 'List the drives',
  description:
    'Those that are present, and absent ones that have an open job or need a reset. With `host_id`, a drive that several hosts see is as that one lists it.',
  request: { query: querySchema(hostFilter) },
  responses: { 200: json(driveSchema.array(), 'By id.'), ...errors(400) },
});

const get = createRoute({
  method: 'get',
  path: `${V1}/drives/{id}`,
  operationId: 'getDrive',
  tags: ['Drives'],
  summary: 'Get a drive with its SMART detail',
  request: { params: driveParams },
  responses: { 200: json(driveDetailSchema, 'The drive.'), ...errors(404, 409) },
});

const edit = createRoute({
  method: 'patch',
  path: `${V1}/drives/{id}`,
  operationId: 'editDrive',
  tags: ['Drives'],
  summary: "Change a drive's location or notes",
  request: { params: driveParams, body: jsonBody(driveEditSchema) },
  responses: { 200: json(driveDetailSchema, 'The drive as it now is.'), ...errors(400, 404, 409, 413) },
});

export function driveRoutes(app: App, deps: ApiDependencies): void {
  const { store } = deps;
  app.openapi(list, (c) => c.json(driveList(store, viewContext(deps), c.req.valid('query').host_id), 200));
  app.openapi(get, (c) => c.json(driveDetail(deps, c.req.valid('param').id), 200));
  app.openapi(edit, (c) => {
    const drive = store.drives.require(c.req.valid('param').id);
    const { operator, location = drive.location, notes = drive.notes } = c.req.valid('json');
    const changes = [
      ...(location === drive.location ? [] : [`the location to ${JSON.stringify(location)}`]),
      ...(notes === drive.notes ? [] : ['the notes']),
    ];
    if (changes.length > 0) {
      store.drives.edit(drive.id, { location, notes });
      store.audit.record('drive_edited', `Changed ${changes.join(' and ')}.`, { operator, drive_id: drive.id });
    }
    return c.json(driveDetail(deps, drive.id), 200);
  });
}
