import { z } from 'zod';
import { policySchema } from '../job/job.ts';
import { findingSchema } from './finding.ts';
import { smartReportSchema } from './report.ts';

/** The verdict on a saved report, with its readings. */
export const inspectionSchema = z.object({
  policy: policySchema,
  verdict: z.enum(['pass', 'warn', 'fail', 'unknown']),
  problem: z.string().nullable().describe('Why the verdict is `unknown`, with the cure.'),
  findings: z.array(findingSchema).describe('Failures first.'),
  ...smartReportSchema.shape,
});
export type Inspection = z.infer<typeof inspectionSchema>;
