import { z } from 'zod';
import { jobSchema, stageNameSchema, surfaceModeSchema } from './job.ts';

const count = z.number();
const ended = { passed: count, failed: count, unknown: count, cancelled: count };

const tallySchema = z.object({
  total: count,
  open: count,
  ...ended,
  pass_rate: z.number().nullable().describe('Passed as a percentage of passed and failed; null if there are none.'),
});
export type Tally = z.infer<typeof tallySchema>;

/** Of burn-ins; lone self-tests don't count. */
export const statsSchema = tallySchema.extend({
  by_model: z.array(tallySchema.extend({ model: z.string() })),
  duration_by_size: z
    .array(
      z.object({
        size_bytes: z.number(),
        surface_mode: surfaceModeSchema.nullable().describe('Null for burn-ins with no surface scan.'),
        count,
        mean_seconds: z.number(),
        min_seconds: z.number(),
        max_seconds: z.number(),
      }),
    )
    .describe('Of burn-ins that passed, from start to verdict, without those that continued another.'),
  failures_by_reason: z.array(z.object({ failure_reason: jobSchema.shape.failure_reason, count })),
  failures_by_stage: z.array(z.object({ stage_name: stageNameSchema.nullable(), count })),
  unknown_by_reason: z.array(z.object({ failure_reason: jobSchema.shape.failure_reason, count })),
  daily: z
    .array(z.object({ date: z.string(), started: count, ...ended }))
    .describe('Each of the last days in UTC, oldest first.'),
});
export type Stats = z.infer<typeof statsSchema>;
