import { z } from 'zod';
import { driveSchema } from '../../domain/drive/drive.ts';
import { findingSchema } from '../../domain/smart/finding.ts';
import { MAX_READINGS } from '../../domain/smart/history.ts';
import { selfTestTypeSchema, smartReportSchema } from '../../domain/smart/report.ts';
import { actionSchema } from './action.ts';
import { MAX_LOCATION_LENGTH, MAX_NOTES_LENGTH } from './constants.ts';
import { trueOrFalse, wholeNumber } from './query.ts';

/** `GET drives/{id}`. PATCH and reset reply with it too. */
export const driveDetailSchema = driveSchema.extend({
  temperature_warn_c: z.number().describe('The limits that apply to this drive.'),
  temperature_crit_c: z.number(),
  smart: z
    .object({
      report: smartReportSchema,
      findings: z.array(findingSchema).describe('By the policy `used`, as `smart_health` is.'),
      accepted_findings: z.array(findingSchema).describe('Those that were accepted, which `findings` leaves out.'),
      output: z.string().describe("smartctl's own text."),
      read_at: z.string().nullable(),
    })
    .nullable()
    .describe('Null until SMART has been read.'),
});
export type DriveDetail = z.infer<typeof driveDetailSchema>;

export const historyQuery = {
  limit: wholeNumber(1, MAX_READINGS).default(MAX_READINGS),
  before: z.iso
    .datetime({ offset: true, error: 'expected a time such as 2026-03-01T07:00:00Z' })
    .optional()
    .describe('For older readings: the `at` of the first reading that you have.'),
  attributes: trueOrFalse(true).describe(
    '`false` leaves the `attributes` of each reading empty, which makes the reply far smaller.',
  ),
};

export const driveEditSchema = actionSchema.extend({
  location: z.string().max(MAX_LOCATION_LENGTH).trim().optional().describe('Where the drive is, in your own words.'),
  notes: z.string().max(MAX_NOTES_LENGTH).optional(),
});

/** `POST drives/{id}/smart/start` replies 202 with the Job, and `smart/cancel` 200. */
export const selfTestStartSchema = actionSchema.extend({ type: selfTestTypeSchema });
export const selfTestCancelSchema = actionSchema.extend({
  type: selfTestTypeSchema.optional().describe('If it is given, a test of the other type is left running.'),
});

export const locateRequestSchema = actionSchema.extend({ on: z.boolean({ error: 'expected true or false' }) });

export const locateReplySchema = z.object({
  on: z.boolean(),
  way: z.string().describe('What set the light: `sysfs`, `sg_ses`, `ledctl`, `sesutil` or `truenas`.'),
});
export type LocateReply = z.infer<typeof locateReplySchema>;
