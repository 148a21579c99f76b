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
  raw: reading.describe('Decoded, where the drive packs several numbers into one.'),
  raw_text: z.string().describe('As the tool printed it.'),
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
  protection_type: reading.describe("SCSI's type of protection information."),
  temperature_c: reading,
  temperature_warn_c: reading.describe("An NVMe drive's own limit, as is the next."),
  temperature_crit_c: reading,
  power_on_hours: reading,
  farm_hours: reading.describe("The power-on hours in a Seagate's FARM log, which a reset of SMART leaves."),
  health_passed: z.boolean().nullable().describe("The drive's own overall check."),
  health_status: z.string().nullable().describe("A SCSI drive's complaint, with its codes."),
  reallocated: reading.describe('ATA attribute 5.'),
  pending: reading.describe('ATA attribute 197.'),
  offline_uncorrectable: reading.describe('ATA attribute 198.'),
  reported_uncorrectable: reading.describe('ATA attribute 187.'),
  lifetime_uncorrectable: reading.describe("From ATA's device statistics."),
  spin_retries: reading.describe('ATA attribute 10.'),
  command_timeouts: reading.describe('ATA attribute 188.'),
  crc_errors: reading.describe('ATA attribute 199.'),
  grown_defects: reading.describe("In SCSI's defect list."),
  pending_defects: reading.describe("In SCSI's or ATA's log of them."),
  unmended_sectors: reading.describe("Found by a SCSI drive's background scan, and not reassigned."),
  uncorrected_errors: reading.describe("SCSI's, of reads, writes and verifies together."),
  media_errors: reading.describe("NVMe's."),
  critical_warning: reading.describe("NVMe's, as bits."),
  wear_percent: reading.describe('How much of its rated endurance is used. It can pass 100.'),
  spare_percent: reading.describe('How much of its spare capacity is left.'),
  spare_threshold_percent: reading,
  helium_percent: reading.describe('100 is full.'),
  attributes: z.array(attributeSchema),
  error_log: errorLogSchema.nullable().describe("ATA's. The extended one can number the same error differently."),
  extended_error_log: errorLogSchema.nullable(),
  long_logs_at: z.string().nullable().describe('When a job last read the logs that only `smartctl -x` shows.'),
  self_test_supported: z.boolean().nullable(),
  self_test_running: z.boolean().nullable(),
  self_test_percent: reading.describe('How much of the running test is done.'),
  self_test_status: selfTestResultSchema
    .nullable()
    .describe("ATA's execution status: how the latest test ended, apart from the log."),
  self_test_minutes: z.object({
    short: reading,
    conveyance: z.number().optional().describe('Only where the drive has that test.'),
    long: reading,
  }),
  self_test_log: z.array(selfTestEntrySchema).nullable().describe('Newest first. Null if the log could not be read.'),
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
