import { createRoute } from '@hono/zod-openapi';
import { generateKey } from '../../host/keys.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { App } from '../hono.ts';
import { generatedKeySchema, generateKeySchema, settingsReplySchema } from '../schemas/settings.ts';
import { readChanges, refuseBadKey, settingsBody } from '../settings-changes.ts';
import { settingsReply } from '../views/settings.ts';

const get = createRoute({
  method: 'get',
  path: `${V1}/settings`,
  operationId: 'getSettings',
  tags: ['Settings'],
  summary: 'Get the settings',
  responses: { 200: json(settingsReplySchema, 'Of each secret, only whether it is set.'), ...errors() },
});

const save = createRoute({
  method: 'post',
  path: `${V1}/settings`,
  operationId: 'saveSettings',
  tags: ['Settings'],
  summary: 'Change the settings that the body names',
  description: 'All are saved, or none. `""` clears a secret, and `null` goes back to the environment\'s value.',
  request: { body: settingsBody },
  responses: { 200: json(settingsReplySchema, 'The settings as they now are.'), ...errors(400, 413) },
});

const generate = createRoute({
  method: 'post',
  path: `${V1}/settings/generate-key`,
  operationId: 'generateSshKey',
  tags: ['Settings'],
  summary: 'Make an SSH key and save it as ssh_key',
  description: 'If there is a key already, `replace` must be true.',
  request: { body: jsonBody(generateKeySchema, { required: false }) },
  responses: { 200: json(generatedKeySchema, 'The public half.'), ...errors(400, 409, 413) },
});

export function settingsRoutes(app: App, { settings }: ApiDependencies): void {
  app.openapi(get, (c) => c.json(settingsReply(settings.current()), 200));
  app.openapi(save, async (c) => {
    const { changes, preview, operator } = readChanges(await c.req.json(), settings);
    refuseBadKey(changes, preview);
    settings.save(changes, operator);
    return c.json(settingsReply(settings.current()), 200);
  });
  app.openapi(generate, (c) => {
    const { replace, operator } = c.req.valid('json');
    const { ssh_key, ssh_key_file } = settings.current();
    if ((ssh_key || ssh_key_file) && !replace) {
      const cure = 'To make a new one, which the host must then be given, set "replace" to true.';
      throw new ApiError(409, 'key_exists', `There is an SSH key already. ${cure}`);
    }
    const { private_key, public_key } = generateKey();
    settings.save({ ssh_key: private_key, ssh_key_passphrase: '' }, operator);
    return c.json({ public_key }, 200);
  });
}
