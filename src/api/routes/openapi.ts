import { z } from 'zod';
import { alertSchema } from '../../domain/alerts/alert.ts';
import { auditEntrySchema } from '../../domain/audit.ts';
import { driveSchema } from '../../domain/drive/drive.ts';
import { jobSchema, stageSchema } from '../../domain/job/job.ts';
import { scheduleSchema } from '../../domain/job/schedule.ts';
import { readingSchema } from '../../domain/smart/history.ts';
import { inspectionSchema } from '../../domain/smart/inspection.ts';
import { smartReportSchema } from '../../domain/smart/report.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { App } from '../hono.ts';
import { driveDetailSchema } from '../schemas/drive.ts';
import { errorSchema } from '../schemas/error.ts';
import { hostReplySchema } from '../schemas/host.ts';
import { jobDetailSchema } from '../schemas/job.ts';
import { settingsReplySchema } from '../schemas/settings.ts';
import { drivesChangeSchema, drivesUpdateSchema, statusSchema } from '../schemas/status.ts';

/** Each comes before those that contain it. */
const NAMED: Record<string, z.ZodType> = {
  Stage: stageSchema,
  Job: jobSchema,
  SmartReport: smartReportSchema,
  Inspection: inspectionSchema,
  JobDetail: jobDetailSchema,
  Drive: driveSchema,
  DriveDetail: driveDetailSchema,
  Reading: readingSchema,
  Schedule: scheduleSchema,
  AuditEntry: auditEntrySchema,
  Settings: settingsReplySchema,
  Host: hostReplySchema,
  Status: statusSchema,
  DrivesUpdate: drivesUpdateSchema,
  DrivesChange: drivesChangeSchema,
  Alert: alertSchema,
  Error: errorSchema,
};
// What `.openapi(name)` records, but on the schemas themselves and not on copies, so that nested uses are named too.
for (const [refId, schema] of Object.entries(NAMED)) z.globalRegistry.add(schema, { _internal: { refId } });

const DESCRIPTION = [
  'Times are ISO 8601, in UTC. A token is needed only if the login is on.',
  "Go by an error's `code`, as its `message` can be reworded. Any route can also give 503 `internal_error`.",
  "Later releases add routes, fields and enum values, so ignore what you don't know.",
].join(' ');

const nullableReferenceSchema = z.object({
  allOf: z.tuple([
    z.object({ $ref: z.string() }),
    z.object({ type: z.tuple([z.string(), z.literal('null')]), description: z.string().optional() }),
  ]),
});

/**
 * The generator writes "a Job or null" with `allOf`, which null could never satisfy. It keeps the name only if the
 * schema is described before it is made nullable.
 */
function mendNullableReference(_key: string, value: unknown): unknown {
  const [reference, rest] = nullableReferenceSchema.safeParse(value).data?.allOf ?? [];
  return reference ? { anyOf: [reference, { type: 'null' }], description: rest?.description } : value;
}

export function openApiRoutes(app: App, { version }: ApiDependencies): void {
  app.openAPIRegistry.registerComponent('securitySchemes', 'token', { type: 'http', scheme: 'bearer' });
  // A schema that is first met in a nullable field would be nullable everywhere, so each is defined before the routes.
  // One that was made before the router's module was loaded lacks `.openapi`, but a clone has it.
  for (const [name, schema] of Object.entries(NAMED)) app.openAPIRegistry.register(name, schema.clone());

  const generate = () =>
    app.getOpenAPI31Document({
      openapi: '3.1.0',
      info: { title: 'drive-burnin', version, description: DESCRIPTION },
      servers: [{ url: '/' }],
      security: [{ token: [] }],
    });
  let document: string | undefined;
  app.get('/openapi.json', (c) => {
    document ??= JSON.stringify(generate(), mendNullableReference);
    return c.body(document, 200, { 'Content-Type': 'application/json' });
  });
}
