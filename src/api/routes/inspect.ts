import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { policySchema } from '../../domain/job/job.ts';
import { inspectionSchema } from '../../domain/smart/inspection.ts';
import { inspectText } from '../../parsers/saved/inspection.ts';
import { errors, json, jsonBody, V1 } from '../describe.ts';
import type { App } from '../hono.ts';

const bodySchema = z.strictObject({
  report: z.string().describe('The output of smartctl, of nvme smart-log or of CrystalDiskInfo, as text.'),
  policy: policySchema.default('new'),
});

const inspect = createRoute({
  method: 'post',
  path: `${V1}/inspect`,
  operationId: 'inspectReport',
  tags: ['Drives'],
  summary: "Judge a drive's saved report",
  description: 'It needs no host and stores nothing, so the read-only token may use it.',
  request: { body: jsonBody(bodySchema) },
  responses: {
    200: json(inspectionSchema, "As `burnin inspect --json` prints it. A report that can't be judged is `unknown`."),
    ...errors(400, 413),
  },
});

export function inspectRoutes(app: App): void {
  app.openapi(inspect, (c) => {
    const { report, policy } = c.req.valid('json');
    return c.json(inspectText(report, policy), 200);
  });
}
