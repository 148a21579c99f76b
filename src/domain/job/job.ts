import { z } from 'zod';
import { JOB_STATES } from './states.ts';

export const jobStateSchema = z.enum(JOB_STATES);

export const testStageSchema = z.enum([
  'short_smart',
  'conveyance_smart',
  'long_smart',
  'surface_validate',
  'surface_read',
  'seek_stress',
]);
export type TestStage = z.infer<typeof testStageSchema>;
export const stageNameSchema = z.enum(['precheck', ...testStageSchema.options, 'final_check', 'rescue']);
export type StageName = z.infer<typeof stageNameSchema>;

export const planNameSchema = z.enum(['standard', 'classic', 'express', 'read_only']);
export const policySchema = z.enum(['new', 'used']);
export type Policy = z.infer<typeof policySchema>;
export const surfaceModeSchema = z.enum(['thorough', 'fast']);
export type SurfaceMode = z.infer<typeof surfaceModeSchema>;

/** Why a drive is bad. */
export const failedReasonSchema = z.enum([
  'SMART HEALTH',
  'REALLOCATED SECTORS',
  'PENDING SECTORS',
  'UNCORRECTABLE SECTORS',
  'SHORT SMART',
  'LONG SMART',
  'SURFACE VALIDATE',
  'FAKE CAPACITY',
  'CONVEYANCE SMART',
  'SURFACE READ',
  'SEEK STRESS',
]);
export type FailedReason = z.infer<typeof failedReasonSchema>;

/** Why there is no verdict. None of these is the drive's fault. */
export const unknownReasonSchema = z.enum([
  'NOT CONFIRMED',
  'DRIVE IN USE',
  'DRIVE HAS DATA',
  'DRIVE UNUSABLE',
  'DRIVE MISSING',
  'STALLED',
  'NOT TESTED',
  'TOOL ERROR',
  'TERMINATED',
]);
export type UnknownReason = z.infer<typeof unknownReasonSchema>;

/** How a job ends. Only a rescue is `completed`, which is no verdict on a drive. */
export type Outcome =
  | { state: 'passed' | 'completed' | 'cancelled' }
  | { state: 'failed'; reason: FailedReason; text: string }
  | { state: 'unknown'; reason: UnknownReason; text: string };

export const failed = (reason: FailedReason, text: string): Outcome => ({ state: 'failed', reason, text });
export const unknown = (reason: UnknownReason, text: string): Outcome => ({ state: 'unknown', reason, text });

const seeksSchema = z.object({
  reads: z.number(),
  seconds: z.number(),
  reads_per_second: z.number(),
  mean_latency_ms: z.number(),
  max_latency_ms: z.number(),
});
export type Seeks = z.infer<typeof seeksSchema>;

export const stageSchema = z.object({
  stage_name: stageNameSchema,
  options: z
    .object({ mode: surfaceModeSchema, from_byte: z.number(), to_byte: z.number(), minutes: z.number() })
    .partial()
    .describe('As in the plan, with the defaults of `mode` and `minutes` filled in.'),
  state: z.enum(['pending', 'running', 'passed', 'skipped', 'failed', 'cancelled', 'unknown', 'completed']),
  percent: z.number(),
  started_at: z.string().nullable(),
  finished_at: z.string().nullable(),
  error_text: z.string().nullable(),
  seeks: seeksSchema.nullable().describe('What a `seek_stress` stage has measured so far.'),
});
export type Stage = z.infer<typeof stageSchema>;
/** What is asked of a stage. A name can occur more than once in a job, so only its position tells a stage. */
export type StageOrder = Pick<Stage, 'stage_name' | 'options'>;

/** A `self_test` comes from the Short or Long button, or a schedule. Only a `burnin` takes a slot, or counts as a pass. */
export const jobKindSchema = z.enum(['burnin', 'self_test', 'rescue']);
export type JobKind = z.infer<typeof jobKindSchema>;

export const jobSchema = z.object({
  id: z.number(),
  kind: jobKindSchema,
  host_id: z.string(),
  drive_id: z.string(),
  devname: z.string(),
  serial: z.string(),
  model: z.string(),
  size_bytes: z.number(),
  operator: z.string(),
  policy: policySchema,
  plan: planNameSchema.nullable().describe('The named plan that has these very stages.'),
  writes: z
    .boolean()
    .describe(
      'Whether it erases `drive_id`. If not, a pass is not that of a full burn-in. A rescue writes only to its target.',
    ),
  surface_mode: surfaceModeSchema.describe('Of its first scan that writes.'),
  state: jobStateSchema.describe(
    'Open while `queued`, `running`, `paused` or `interrupted`. `failed` blames the drive, and `unknown` is no verdict. Only a rescue is `completed`.',
  ),
  status_text: z.string().nullable().describe('What an open job is doing or waiting for, as a sentence.'),
  paused_by: z.enum(['heat', 'person']).nullable().describe('Null unless the job is paused.'),
  needs_resume: z.boolean().describe('A person has paused it, or its workflow is lost or stuck. A resume ends either.'),
  resume_job: z.number().nullable().describe('The ended job that this one continues.'),
  schedule_id: z.string().nullable().describe('The schedule that started it.'),
  target_id: z.string().nullable().describe('The drive that a rescue copies to. `drive_id` is its source.'),
  image_path: z.string().nullable().describe('The file on the host that a rescue copies to.'),
  rescued_bytes: z.number().nullable().describe('What a rescue has safe on its target, inside its domain.'),
  unread_bytes: z.number().nullable().describe('The rest of its domain. Once it is `completed`, that is what is lost.'),
  stage_name: stageNameSchema.nullable().describe('The stage that it is in, or ended in.'),
  percent: z.number().describe('From 0 to 100, weighted by time.'),
  bytes_per_second: z.number().nullable().describe('Of the scan or the copy.'),
  eta_at: z.string().nullable().describe('When it should end.'),
  failure_reason: z
    .enum([...failedReasonSchema.options, ...unknownReasonSchema.options])
    .nullable()
    .describe('Why it is `failed` or `unknown`.'),
  error_text: z.string().nullable().describe('What `failure_reason` stands for, in sentences.'),
  warnings: z.array(z.string()).describe('Sentences. A job that passed can have them too.'),
  bad_blocks: z.number().describe('In blocks of 4096 bytes.'),
  workflow_id: z.string(),
  run_id: z.string().describe('The first run of its first workflow, which keys the job.'),
  created_at: z.string(),
  started_at: z.string().nullable().describe('Null until it leaves the queue.'),
  finished_at: z.string().nullable(),
  stages: z.array(stageSchema),
});
export type Job = z.infer<typeof jobSchema>;

/** Whether an open job reads its drive's SMART and minds its heat. One that has no workflow to work in does not. */
export const watchesItsDrive = ({
  started_at,
  state,
  needs_resume,
}: Pick<Job, 'started_at' | 'state' | 'needs_resume'>): boolean =>
  started_at !== null && !(needs_resume && state === 'interrupted');
