import { z } from 'zod';
import { MAX_SCHEDULED_DRIVES } from '../../domain/job/schedule.ts';
import { selfTestTypeSchema } from '../../domain/smart/report.ts';
import { actionSchema } from './action.ts';
import { nameSchema } from './query.ts';

/** `POST schedules`. */
export const newScheduleSchema = actionSchema.extend({
  type: selfTestTypeSchema,
  cron: nameSchema
    .overwrite((line) => line.trim().split(/\s+/).join(' '))
    .describe("Five fields, as in crontab, in the app's time zone.")
    .meta({ example: '0 4 * * 1' }),
  drive_ids: z
    .array(nameSchema.min(1))
    .max(MAX_SCHEDULED_DRIVES)
    .nullish()
    .describe('Null or an empty list means every drive, present and future. So does leaving it out of a new schedule.'),
});

export const scheduleChangesSchema = newScheduleSchema.partial({ type: true, cron: true });
