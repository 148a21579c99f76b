import { z } from 'zod';
import { driveSchema } from '../../domain/drive/drive.ts';
import { findingSchema } from '../../domain/smart/finding.ts';
import { selfTestTypeSchema, smartReportSchema } from '../../domain/smart/report.ts';
import { actionSchema } from './action.ts';
import { MAX_LOCATION_LENGTH, MAX_NOTES_LENGTH } from './constants.ts';

/** `GET drives/{id}`. PATCH and reset reply with it too. */
export const driveDetailSchema = driveSchema.extend({
  temperature_warn_c: z.number().describe('The limits that apply to this drive.'),
  temperature_crit_c: z.number(),
  smart: z
    .object({
      report: smartReportSchema,
      findings: z.array(findingSchema).describe('By the policy `used`, as `smart_health` is.'),
      output: z.string().describe("smartctl's own text."),
      read_at: z.string().nullable(),
    })
    .nullable()
    .describe('Null until SMART has been read.'),
});
export type DriveDetail = z.infer<typeof driveDetailSchema>;

export const driveEditSchema = actionSchema.extend({
  location: z.string().max(MAX_LOCATION_LENGTH).trim().optional(),
  notes: z.string().max(MAX_NOTES_LENGTH).optional(),
});

/** `POST drives/{id}/smart/start` replies 202 with the Job, and `smart/cancel` 200. */
export const selfTestStartSchema = actionSchema.extend({ type: selfTestTypeSchema });
export const selfTestCancelSchema = actionSchema.extend({
  type: selfTestTypeSchema.optional().describe('If it is given, a test of the other type is left running.'),
});
