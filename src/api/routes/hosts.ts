import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { hostCheckSchema } from '../../domain/drive/host-status.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { actionSchema } from '../schemas/action.ts';
import { hostChangesSchema, hostReplySchema, newHostSchema } from '../schemas/host.ts';
import { nameSchema } from '../schemas/query.ts';
import { describedBody, readHostBody, readHostChanges, readNewHost, refuseBadKey } from '../settings-changes.ts';
import { hostReply } from '../views/host.ts';

const tags = ['Hosts'];
const params = z.object({ id: nameSchema.describe("The host's `id`.") });
const EXAMPLE = { id: 'bench', ssh_host: 'bench.example.com' };
const changesBody = describedBody(hostChangesSchema, { operator: 'me' });
const CHECKED = json(hostCheckSchema, 'Whether it worked and, if not, why.');

const list = createRoute({
  method: 'get',
  path: `${V1}/hosts`,
  operationId: 'listHosts',
  tags,
  summary: 'List the hosts',
  responses: {
    200: json(hostReplySchema.array(), '`default` first, set or not, then as they were added.'),
    ...errors(),
  },
});

const get = createRoute({
  method: 'get',
  path: `${V1}/hosts/{id}`,
  operationId: 'getHost',
  tags,
  summary: 'Get a host',
  request: { params },
  responses: { 200: json(hostReplySchema, 'Of each secret, only whether it is set.'), ...errors(404) },
});

const add = createRoute({
  method: 'post',
  path: `${V1}/hosts`,
  operationId: 'addHost',
  tags,
  summary: 'Add a host',
  description:
    "With no `ssh_key` it uses the app's. One that doesn't answer is added all the same; a machine that is a host already is refused.",
  request: { body: describedBody(newHostSchema, EXAMPLE, { required: true }) },
  responses: { 201: json(hostReplySchema, 'The host.'), ...errors(400, 409, 413) },
});

const change = createRoute({
  method: 'patch',
  path: `${V1}/hosts/{id}`,
  operationId: 'changeHost',
  tags,
  summary: "Change those of a host's settings that the body names",
  description:
    '`""` clears a secret, and `null` goes back to the default. A new address that shows the pinned key is the same machine. Any other gets neither the saved password nor the pinned key, and is refused while the host has an open job.',
  request: { params, body: changesBody },
  responses: { 200: json(hostReplySchema, 'The host as it now is.'), ...errors(400, 404, 409, 413) },
});

const remove = createRoute({
  method: 'delete',
  path: `${V1}/hosts/{id}`,
  operationId: 'removeHost',
  tags,
  summary: 'Remove a host that has no open job',
  description: 'Its history stays. The host `default` becomes `not_set`.',
  request: { params, body: jsonBody(actionSchema, { required: false }) },
  responses: { 200: json(hostReplySchema, 'The host as it was.'), ...errors(400, 404, 409, 413) },
});

const testNew = createRoute({
  method: 'post',
  path: `${V1}/hosts/test`,
  operationId: 'testNewHost',
  tags,
  summary: 'Check a host without adding it',
  request: { body: describedBody(newHostSchema.partial({ id: true }), EXAMPLE, { required: true }) },
  responses: { 200: CHECKED, ...errors(400, 409, 413) },
});

const test = createRoute({
  method: 'post',
  path: `${V1}/hosts/{id}/test`,
  operationId: 'testHost',
  tags,
  summary: "Check a host's login, host key, sudo and tools",
  description: 'The body is tried on top of its settings, as a PATCH would apply it, and is not saved.',
  request: { params, body: changesBody },
  responses: { 200: CHECKED, ...errors(400, 404, 413) },
});

export function hostRoutes(app: App, deps: ApiDependencies): void {
  const { hosts, hostControl } = deps;
  const reply = (id: string) => hostReply(deps, hosts.require(id));
  function refuseInDemo(): void {
    if (deps.demo)
      throw new ApiError(409, 'demo', 'The demo reaches only its simulated host. Run "burnin serve" for real ones.');
  }

  app.openapi(list, (c) =>
    c.json(
      hosts.list().map((host) => hostReply(deps, host)),
      200,
    ),
  );
  app.openapi(get, (c) => c.json(reply(c.req.valid('param').id), 200));
  app.openapi(add, async (c) => {
    refuseInDemo();
    const { id, given, operator } = readNewHost(deps, await c.req.json());
    await hostControl.add(id, given, operator);
    return c.json(reply(id), 201);
  });
  app.openapi(change, async (c) => {
    const host = hosts.require(c.req.valid('param').id);
    const { changes, operator } = readHostChanges(deps, host, await c.req.json());
    refuseBadKey(changes, host.settings.preview(changes));
    await hostControl.change(host.id, changes, operator);
    return c.json(reply(host.id), 200);
  });
  app.openapi(remove, (c) => {
    const host = reply(c.req.valid('param').id);
    refuseInDemo();
    hostControl.remove(host.id, c.req.valid('json').operator);
    return c.json(host, 200);
  });
  app.openapi(testNew, async (c) => {
    refuseInDemo();
    return c.json(await hostControl.check(undefined, readHostBody(await c.req.json()).given), 200);
  });
  app.openapi(test, async (c) => {
    const host = hosts.require(c.req.valid('param').id);
    return c.json(await hostControl.check(host.id, readHostChanges(deps, host, await c.req.json()).changes), 200);
  });
}
