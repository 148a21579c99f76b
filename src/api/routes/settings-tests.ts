import { createRoute } from '@hono/zod-openapi';
import type { z } from 'zod';
import { hostCheckSchema } from '../../domain/drive/host-status.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { errors, json, V1 } from '../describe.ts';
import type { App } from '../hono.ts';
import { testResultSchema } from '../schemas/settings.ts';
import { readChanges, settingsBody } from '../settings-changes.ts';

const test = <Schema extends z.ZodType>(name: string, operationId: string, summary: string, result: Schema) =>
  createRoute({
    method: 'post',
    path: `${V1}/settings/${name}`,
    operationId,
    tags: ['Settings'],
    summary,
    description:
      'The body is tried on top of the saved settings, and is not saved. A saved password goes only to the host that it was saved for.',
    request: { body: settingsBody },
    responses: { 200: json(result, 'Whether it worked and, if not, why.'), ...errors(400, 413) },
  });

const ssh = test(
  'test-ssh',
  'testSsh',
  'Check the login, host key, sudo and tools of the host `default`',
  hostCheckSchema,
);
const smtp = test('test-smtp', 'testSmtp', 'Send a test email', testResultSchema);
const webhook = test('test-webhook', 'testWebhook', 'Send a test webhook', testResultSchema);

export function settingsTestRoutes(app: App, { settings, checkHost, testSmtp, testWebhook }: ApiDependencies): void {
  const preview = (body: unknown) => readChanges(body, settings).preview;
  app.openapi(ssh, async (c) => c.json(await checkHost(preview(await c.req.json())), 200));
  app.openapi(smtp, async (c) => c.json(await testSmtp(preview(await c.req.json())), 200));
  app.openapi(webhook, async (c) => c.json(await testWebhook(preview(await c.req.json())), 200));
}
