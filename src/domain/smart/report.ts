import { z } from 'zod';

const reading = z.number().nullable();

export const driveKindSchema = z.enum(['ata', 'scsi', 'nvme']);
export type DriveKind = z.infer<typeof driveKindSchema>;

export const selfTestTypeSchema = z.enum(['short', 'long']);
export type SelfTestType = z.infer<typeof selfTestTypeSchema>;

export const selfTestResultSchema = z.enum(['passed', 'failed', 'aborted', 'running']);

export const selfTestEntrySchema = z.object({
  type: z.enum(['short', 'long', 'other']),
  result: selfTestResultSchema,
  description: z.string(),
  hours: reading,
  lba: reading,
});
export type SelfTestEntry = z.infer<typeof selfTestEntrySchema>;

export const attributeSchema = z.object({
  id: z.number(),
  name: z.string(),
  value: reading,
  worst: reading,
  threshold: reading,
  prefail: z.boolean(),
  when_failed: z.enum(['now', 'past']).nullable(),
  /** Decoded, where the drive packs several numbers into one. */
  raw: reading,
  raw_text: z.string(),
});
export type Attribute = z.infer<typeof attributeSchema>;

/** What smartctl says about one drive. `null` means that it doesn't say. */
export const smartReportSchema = z.object({
  kind: driveKindSchema.nullable(),
  model: z.string().nullable(),
  serial: z.string().nullable(),
  firmware: z.string().nullable(),
  capacity_bytes: reading,
  logical_sector_bytes: reading,
  solid_state: z.boolean().nullable(),
  protection_type: reading,
  temperature_c: reading,
  /** An NVMe drive's own limits. */
  temperature_warn_c: reading,
  temperature_crit_c: reading,
  power_on_hours: reading,
  farm_hours: reading,
  health_passed: z.boolean().nullable(),
  reallocated: reading,
  pending: reading,
  offline_uncorrectable: reading,
  reported_uncorrectable: reading,
  spin_retries: reading,
  command_timeouts: reading,
  crc_errors: reading,
  grown_defects: reading,
  uncorrected_errors: reading,
  media_errors: reading,
  critical_warning: reading,
  wear_percent: reading,
  spare_percent: reading,
  attributes: z.array(attributeSchema),
  self_test_supported: z.boolean().nullable(),
  self_test_running: z.boolean().nullable(),
  /** How much of the running test is done. */
  self_test_percent: reading,
  /** ATA's execution status: how the latest test ended, apart from the log. */
  self_test_status: selfTestResultSchema.nullable(),
  self_test_minutes: z.object({ short: reading, long: reading }),
  /** Newest first; `null` if the log could not be read. */
  self_test_log: z.array(selfTestEntrySchema).nullable(),
});
export type SmartReport = z.infer<typeof smartReportSchema>;

/** A report that says nothing. */
export function blankReport(): SmartReport {
  const unsaid = Object.fromEntries(Object.keys(smartReportSchema.shape).map((key) => [key, null]));
  return smartReportSchema.parse({ ...unsaid, attributes: [], self_test_minutes: { short: null, long: null } });
}
