import { z } from 'zod';
import { smartDetailsSchema } from './details.ts';

const reading = z.number().nullable();

export const driveKindSchema = z.enum(['ata', 'scsi', 'nvme']);
export type DriveKind = z.infer<typeof driveKindSchema>;

export const selfTestTypeSchema = z.enum(['short', 'long']);
export type SelfTestType = z.infer<typeof selfTestTypeSchema>;

/** Only a plan can ask for ATA's test for damage in transit. */
export const anySelfTestSchema = z.enum([...selfTestTypeSchema.options, 'conveyance']);
export type AnySelfTest = z.infer<typeof anySelfTestSchema>;

export const selfTestResultSchema = z.enum(['passed', 'failed', 'aborted', 'running']);

export const selfTestEntrySchema = z.object({
  type: z.enum(['short', 'long', 'other']),
  conveyance: z.literal(true).optional().describe('Only on a conveyance test, whose type is `other`.'),
  result: selfTestResultSchema,
  description: z.string(),
  hours: reading,
  lba: reading,
});
export type SelfTestEntry = z.infer<typeof selfTestEntrySchema>;

/** The bits of an attribute's flags from the lowest, as smartctl writes and names them. */
export const ATTRIBUTE_FLAGS = [
  { letter: 'P', name: 'prefailure' },
  { letter: 'O', name: 'updated_online' },
  { letter: 'S', name: 'performance' },
  { letter: 'R', name: 'error_rate' },
  { letter: 'C', name: 'event_count' },
  { letter: 'K', name: 'auto_keep' },
];

export const attributeSchema = z.object({
  id: z.number(),
  name: z.string(),
  value: reading,
  worst: reading,
  threshold: reading,
  prefail: z.boolean(),
  flags: z.number().optional().describe('As bits, of which the lowest is `prefail`.'),
  when_failed: z.enum(['now', 'past']).nullable(),
  /** Decoded, where the drive packs several numbers into one. */
  raw: reading,
  raw_text: z.string(),
  raw_packed: z.number().optional().describe("The drive's own number, undecoded. Only smartctl's JSON has it."),
});
export type Attribute = z.infer<typeof attributeSchema>;

export const HOURS_ATTRIBUTE = 9;

const errorLogSchema = z.object({
  count: z.number().describe('Errors of every kind, over the life of the drive.'),
  uncorrectable: z
    .array(z.object({ number: z.number(), hours: reading, lba: reading }))
    .describe('Among the few errors that the log keeps, newest first.'),
});
export type ErrorLog = z.infer<typeof errorLogSchema>;

/** What smartctl says about one drive. `null` means that it doesn't say. */
export const smartReportSchema = z.object({
  kind: driveKindSchema.nullable(),
  model: z.string().nullable(),
  model_family: z.string().nullable(),
  serial: z.string().nullable(),
  firmware: z.string().nullable(),
  capacity_bytes: reading,
  logical_sector_bytes: reading,
  solid_state: z.boolean().nullable(),
  shingled: z.boolean().nullable(),
  locked: z.boolean().nullable().describe('By an ATA password.'),
  protection_type: reading,
  temperature_c: reading,
  /** An NVMe drive's own limits. */
  temperature_warn_c: reading,
  temperature_crit_c: reading,
  power_on_hours: reading,
  farm_hours: reading,
  health_passed: z.boolean().nullable(),
  health_status: z.string().nullable().describe("A SCSI drive's complaint, with its codes."),
  reallocated: reading,
  pending: reading,
  offline_uncorrectable: reading,
  reported_uncorrectable: reading,
  lifetime_uncorrectable: reading.describe("From ATA's device statistics."),
  spin_retries: reading,
  command_timeouts: reading,
  crc_errors: reading,
  grown_defects: reading,
  pending_defects: reading,
  unmended_sectors: reading.describe("Found by a SCSI drive's background scan, and not reassigned."),
  uncorrected_errors: reading,
  media_errors: reading,
  critical_warning: reading,
  wear_percent: reading,
  spare_percent: reading,
  spare_threshold_percent: reading,
  helium_percent: reading,
  attributes: z.array(attributeSchema),
  /** ATA's two error logs. They can number the same error differently. */
  error_log: errorLogSchema.nullable(),
  extended_error_log: errorLogSchema.nullable(),
  long_logs_at: z.string().nullable().describe('When a job last read the logs that only `smartctl -x` shows.'),
  self_test_supported: z.boolean().nullable(),
  self_test_running: z.boolean().nullable(),
  /** How much of the running test is done. */
  self_test_percent: reading,
  /** ATA's execution status: how the latest test ended, apart from the log. */
  self_test_status: selfTestResultSchema.nullable(),
  self_test_minutes: z.object({
    short: reading,
    conveyance: z.number().optional().describe('Only where the drive has that test.'),
    long: reading,
  }),
  /** Newest first; `null` if the log could not be read. */
  self_test_log: z.array(selfTestEntrySchema).nullable(),
  details: smartDetailsSchema.nullable().describe("What no verdict rests on. Only smartctl's JSON has it."),
});
export type SmartReport = z.infer<typeof smartReportSchema>;

const UNSAID = Object.fromEntries(Object.keys(smartReportSchema.shape).map((key) => [key, null]));

/** A report that says nothing. */
export const blankReport = (): SmartReport =>
  smartReportSchema.parse({ ...UNSAID, attributes: [], self_test_minutes: { short: null, long: null } });

/** What an earlier release stored lacks the readings that came later. */
export const withLaterReadings = <Stored>(stored: Stored): Stored => ({ ...UNSAID, ...stored });
export const storedReportSchema = z.preprocess(withLaterReadings, smartReportSchema);
