import { z } from 'zod';
import { jobSchema } from '../job/job.ts';
import { driveKindSchema, smartReportSchema } from '../smart/report.ts';

export const availabilitySchema = z.enum(['free', 'has_data', 'in_use', 'unusable']);

/** What the host's inventory says of a drive. */
export const listedDriveSchema = z.object({
  id: z.string().describe('Usually its serial. It is the same on every host.'),
  devname: z.string().describe('Such as `sdb`. A boot or a plug can change it.'),
  serial: z.string(),
  model: z.string(),
  wwn: z.string().nullable(),
  unit: z.string().nullable().describe('Such as "LUN 1" or "namespace 2", where several share the serial.'),
  size_bytes: z.number(),
  sector_bytes: z.number(),
  kind: driveKindSchema,
  transport: z.string().nullable(),
  scsi_address: z.string().optional().describe('Such as `2:0:3:0`, where a Linux host gives it one.'),
  availability: availabilitySchema.describe(
    'Only one that is `free` can be written to, or with `erase_existing_data` one that `has_data`.',
  ),
  availability_reason: z.string(),
  enclosure_slot: z.string().nullable().describe('What TrueNAS or the enclosure calls its bay.'),
  enclosure_bay: z
    .object({ enclosure: z.string(), name: z.string() })
    .optional()
    .describe("Linux's id of the enclosure and name of the bay, which find that bay once the drive has gone."),
  pool: z.string().nullable(),
});
export type ListedDrive = z.infer<typeof listedDriveSchema>;

export const smartHealthSchema = z.enum(['passed', 'warning', 'failed', 'unknown']);

/** The newest self-test of one type: from a job of this app if there is one, or else from the drive's log. */
export const selfTestSummarySchema = z.object({
  state: z.enum(['running', 'passed', 'failed', 'aborted', 'skipped']),
  percent: z.number().nullable(),
});
export type SelfTestSummary = z.infer<typeof selfTestSummarySchema>;

export const driveSchema = listedDriveSchema.extend({
  host_id: z.string().describe('Where it is, or was last seen.'),
  also_on: z.array(z.string()).describe('The other hosts that list it now.'),
  stale: z.boolean().describe('Its host is down, or has not listed its drives lately.'),
  present: z.boolean().describe('Whether a host lists it. If not, its readings are its last.'),
  asleep: z.boolean(),
  solid_state: z.boolean().nullable(),
  temperature_c: z.number().nullable(),
  temperature_state: z.enum(['ok', 'warm', 'hot']).nullable(),
  power_on_hours: z.number().nullable(),
  smart_health: smartHealthSchema.describe('It leaves out each count that was accepted and has not grown since.'),
  accepted: z
    .object({ at: z.string(), operator: z.string(), counters: z.record(z.string(), z.number()) })
    .nullable()
    .describe('The counts that a person has accepted. One that has fallen since is accepted only as far as that.'),
  self_test_minutes: smartReportSchema.shape.self_test_minutes.describe("The drive's own estimates."),
  short_test: selfTestSummarySchema.nullable(),
  long_test: selfTestSummarySchema.nullable(),
  needs_reset: z.boolean().describe("It has failed, and can't be started again until it is reset."),
  location: z.string(),
  notes: z.string(),
  last_polled_at: z.string().nullable(),
  job: jobSchema.describe('The latest burn-in, or null after a reset.').nullable(),
  self_test_job: jobSchema.describe('A lone self-test, while it is open.').nullable(),
  rescue_job: jobSchema.describe('The open rescue that has it as its source or its target.').nullable(),
});
export type Drive = z.infer<typeof driveSchema>;
