import { createRoute } from '@hono/zod-openapi';
import { jobSchema } from '../../domain/job/job.ts';
import { HostError } from '../../host/host-error.ts';
import type { StoredDrive } from '../../store/drives.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { ACTION_ERRORS, json, jsonBody, V1 } from '../describe.ts';
import { ApiError, hostUnavailable } from '../errors.ts';
import type { App } from '../hono.ts';
import { driveParams } from '../lookup.ts';
import { actionSchema } from '../schemas/action.ts';
import {
  driveDetailSchema,
  type LocateReply,
  locateReplySchema,
  locateRequestSchema,
  selfTestCancelSchema,
  selfTestStartSchema,
} from '../schemas/drive.ts';
import { driveDetail } from '../views/drive-detail.ts';

const startSelfTest = createRoute({
  method: 'post',
  path: `${V1}/drives/{id}/smart/start`,
  operationId: 'startSelfTest',
  tags: ['Drives'],
  summary: 'Start a lone self-test',
  description: 'It writes nothing, takes no slot and is not a burn-in pass. A drive that is in use can have one.',
  request: { params: driveParams, body: jsonBody(selfTestStartSchema) },
  responses: { 202: json(jobSchema, 'Its job, of the kind `self_test`.'), ...ACTION_ERRORS },
});

const cancelSelfTest = createRoute({
  method: 'post',
  path: `${V1}/drives/{id}/smart/cancel`,
  operationId: 'cancelSelfTest',
  tags: ['Drives'],
  summary: 'Cancel a lone self-test',
  request: { params: driveParams, body: jsonBody(selfTestCancelSchema, { required: false }) },
  responses: { 200: json(jobSchema, 'Its ended job.'), ...ACTION_ERRORS },
});

const reset = createRoute({
  method: 'post',
  path: `${V1}/drives/{id}/reset`,
  operationId: 'resetDrive',
  tags: ['Drives'],
  summary: "Clear a finished drive's shown state",
  description: 'A failed drive can then be started again. Its history is kept. It is refused while a job runs.',
  request: { params: driveParams, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(driveDetailSchema, 'The drive as it now is.'), ...ACTION_ERRORS },
});

const locate = createRoute({
  method: 'post',
  path: `${V1}/drives/{id}/locate`,
  operationId: 'locateDrive',
  tags: ['Drives'],
  summary: "Turn the locate light of a drive's bay on or off",
  description:
    'It neither writes to the drive nor wakes it. For a drive that has vanished it takes the bay that it was last in. Where the host has no way, the reply is 409 `cannot_locate`, and says why.',
  request: { params: driveParams, body: jsonBody(locateRequestSchema) },
  responses: { 200: json(locateReplySchema, 'The enclosure was told.'), ...ACTION_ERRORS },
});

async function setLight({ hosts }: ApiDependencies, drive: StoredDrive, on: boolean): Promise<LocateReply> {
  const cannot = (why: string) =>
    new ApiError(409, 'cannot_locate', `The light of ${drive.id} can't be turned ${on ? 'on' : 'off'}. ${why}`);
  const host = hosts.inUse().find(({ id }) => id === drive.host_id);
  if (!host)
    throw cannot(`It was last seen on the host ${drive.host_id}, which is no longer set. Add that host again.`);
  const located = await host.locate(drive, on).catch((error) => {
    throw error instanceof HostError ? hostUnavailable(drive.id, error.message) : error;
  });
  if ('why' in located) throw cannot(located.why);
  return { on, way: located.way };
}

export function driveActionRoutes(app: App, deps: ApiDependencies): void {
  const { control, store } = deps;
  app.openapi(startSelfTest, async (c) => {
    const { type, operator } = c.req.valid('json');
    return c.json(await control.startSelfTest(store.drives.require(c.req.valid('param').id).id, type, operator), 202);
  });
  app.openapi(cancelSelfTest, async (c) => {
    const { id } = store.drives.require(c.req.valid('param').id);
    const { type, operator } = c.req.valid('json');
    const open = store.jobs.openOn(id);
    if (type && open?.kind === 'self_test' && !open.stages.some(({ stage_name }) => stage_name === `${type}_smart`)) {
      const message = `The self-test on ${id} is not a ${type} one. Leave out "type" to cancel it.`;
      throw new ApiError(409, 'other_self_test', message);
    }
    return c.json(await control.cancelSelfTest(id, operator), 200);
  });
  app.openapi(locate, async (c) => {
    const drive = store.drives.require(c.req.valid('param').id);
    const { on, operator } = c.req.valid('json');
    const reply = await setLight(deps, drive, on);
    const message = `The locate light of ${drive.id} was turned ${on ? 'on' : 'off'}, with ${reply.way}.`;
    store.audit.record('drive_located', message, { operator, drive_id: drive.id });
    return c.json(reply, 200);
  });
  app.openapi(reset, async (c) => {
    const { id } = store.drives.require(c.req.valid('param').id);
    await control.reset(id, c.req.valid('json').operator);
    return c.json(driveDetail(deps, id), 200);
  });
}
