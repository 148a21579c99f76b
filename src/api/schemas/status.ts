import { z } from 'zod';
import { driveSchema } from '../../domain/drive/drive.ts';
import { hostStatusSchema } from '../../domain/drive/host-status.ts';

const roleSchema = z.enum(['admin', 'readonly']);
export type Role = z.infer<typeof roleSchema>;

const hostStateSchema = hostStatusSchema.extend({
  id: z.string(),
  name: z.string().describe('Its `ssh_host`.'),
  stale: z.boolean().describe('Its drives were not listed within `stale_threshold_seconds`.'),
  max_parallel_burnins: z.number(),
});
export type HostState = z.infer<typeof hostStateSchema>;

/** `GET status`. */
export const statusSchema = z.object({
  version: z.string(),
  demo: z.boolean().describe('Whether the host and its drives are simulated.'),
  role: roleSchema.describe("The caller's."),
  login_required: z.boolean(),
  hosts: z.array(hostStateSchema).describe('Those that are set.'),
  host: hostStatusSchema.describe('Of the host `default`.'),
  host_name: z.string().describe('The `ssh_host` of the host `default`; empty until it is set.'),
  stale: z
    .boolean()
    .describe('The host `default` is set, and its drives were not listed within `stale_threshold_seconds`.'),
  max_parallel_burnins: z.number().describe('Of the host `default`.'),
  app_url: z.string().describe('The address that people open; empty unless it is set.'),
  temporal_ui_url: z.string().nullable().describe("Temporal Web's address, if it is known."),
  time: z.string().describe("The app's clock."),
});
export type Status = z.infer<typeof statusSchema>;

/** The data of the `drives-update` event. That of `job-alert` is an `Alert`, and that of `ping` is `{}`. */
export const drivesUpdateSchema = z.object({ drives: z.array(driveSchema), status: statusSchema });
export type DrivesUpdate = z.infer<typeof drivesUpdateSchema>;

/** The data of the `drives-changed` event. */
export const drivesChangeSchema = z.object({
  drives: z.array(driveSchema).describe('Those that are new, or differ from what this stream last sent.'),
  removed: z.array(z.string()).describe('The ids of those that are no longer listed.'),
  status: statusSchema,
});
export type DrivesChange = z.infer<typeof drivesChangeSchema>;

const partSchema = z.enum(['up', 'down']);

/** `GET /health`. It is open to anyone, so it has states and no names, versions or error texts. */
export const healthSchema = z.object({
  status: z.enum(['ok', 'degraded']).describe('`degraded` while Temporal, the worker or a host that is set is not up.'),
  app: partSchema,
  temporal: partSchema,
  worker: partSchema,
  host: hostStatusSchema.shape.state.describe('Of the host `default`.'),
});
export type Health = z.infer<typeof healthSchema>;

/** `GET updates/check`. */
export const updateCheckSchema = z.object({
  enabled: z.boolean().describe('Whether `UPDATE_CHECK_URL` is set. If not, no request is made.'),
  current_version: z.string(),
  latest_version: z.string().nullable(),
  update_available: z.boolean(),
  release_url: z.string().nullable(),
  error: z.string().nullable().describe('Why the check could not be made.'),
});
export type UpdateCheck = z.infer<typeof updateCheckSchema>;
