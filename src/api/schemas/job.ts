import { z } from 'zod';
import { jobKindSchema, jobSchema, jobStateSchema } from '../../domain/job/job.ts';
import { COUNTERS } from '../../domain/smart/counters.ts';
import { smartReportSchema } from '../../domain/smart/report.ts';
import { MAX_LISTED_BAD_BLOCKS } from './constants.ts';
import { driveFilter, hostFilter, nameSchema } from './query.ts';

/** The query of `GET burnin` and of its export. */
export const jobFilter = {
  kind: jobKindSchema.default('burnin').describe('Only one kind is listed at a time.'),
  ...hostFilter,
  ...driveFilter,
  serial: nameSchema.trim().optional().describe('Any part of it, in either case.'),
  state: jobStateSchema.optional(),
};

const counterRowSchema = z.object({
  key: z.enum(COUNTERS.map(({ key }) => key)),
  label: z.string(),
  before: z.number().nullable(),
  after: z.number().nullable(),
});

/** `GET burnin/{id}`. */
export const jobDetailSchema = jobSchema.extend({
  coverage: z
    .object({ tested: z.array(z.string()), not_tested: z.array(z.string()) })
    .describe('What the stages that passed have shown, and what they have not, in sentences.'),
  location: z.string().describe("The drive's, as it is now."),
  wwn: z.string().nullable(),
  smart_before: smartReportSchema.describe("The job's first reading, from which growth is measured.").nullable(),
  smart_after: smartReportSchema.describe('The latest reading under the job.').nullable(),
  counters: z
    .array(counterRowSchema)
    .describe('Each watched counter that the drive has, in `smart_before` and `smart_after`.'),
  temperature_warn_c: z.number().describe('The limits that now apply to the drive.'),
  temperature_crit_c: z.number(),
  bad_block_offsets: z.array(z.number()).describe(`In bytes; the first ${MAX_LISTED_BAD_BLOCKS}.`),
  earlier_jobs: z.array(jobSchema).describe('The jobs that this one continues, oldest first.'),
  continued_by: z.number().nullable().describe('The job that continues this one.'),
  can_continue: z.boolean().describe('Whether a start may name it as `resume_job`.'),
  temporal_url: z.string().nullable().describe('The run in Temporal Web.'),
});
export type JobDetail = z.infer<typeof jobDetailSchema>;

/** `POST burnin/start` and `burnin/cancel-all`. */
export const jobsReplySchema = z.object({ jobs: z.array(jobSchema) });

/** `GET burnin/{id}/log-lines?after=` gives an array of these. */
export const logLineSchema = z.object({
  line: z.number().describe('Counts up from 1. There is a gap where a long log was cut.'),
  created_at: z.string(),
  text: z.string(),
});
export type LogLine = z.infer<typeof logLineSchema>;

/** `GET burnin/{id}/samples` gives an array of these, oldest first. */
export const sampleSchema = z.object({ at: z.string(), temperature_c: z.number() });
export type Sample = z.infer<typeof sampleSchema>;
