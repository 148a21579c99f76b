import { z } from 'zod';
import { failedReasonSchema } from '../job/job.ts';

export const findingSchema = z.object({
  key: z.string().describe('The same for each finding of a kind, whatever its text.'),
  severity: z.enum(['warn', 'fail']),
  reason: failedReasonSchema.nullable().describe('Null for a warning.'),
  text: z.string().describe('What was found, what it means and what to do.'),
});
export type Finding = z.infer<typeof findingSchema>;
