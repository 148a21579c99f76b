import { z } from 'zod';
import { failedReasonSchema } from '../job/job.ts';

export const findingSchema = z.object({
  /** The same for each kind of finding, so that a later sentence can replace an earlier one. */
  key: z.string(),
  severity: z.enum(['warn', 'fail']),
  reason: failedReasonSchema.nullable(),
  text: z.string(),
});
export type Finding = z.infer<typeof findingSchema>;
