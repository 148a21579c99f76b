import { z } from 'zod';
import { selfTestTypeSchema } from '../smart/report.ts';

export const MAX_SCHEDULES = 100;
export const MAX_SCHEDULED_DRIVES = 1000;

/** The operator of a job that a schedule started. */
export const BY_SCHEDULE = 'Schedule';

const skipSchema = z.object({ drive_id: z.string(), message: z.string() });
export type Skip = z.infer<typeof skipSchema>;

export const scheduleSchema = z.object({
  id: z.string().describe('Also the id of its Temporal Schedule.'),
  type: selfTestTypeSchema,
  cron: z.string(),
  drive_ids: z.array(z.string()).nullable().describe('Null for every drive, present and future.'),
  description: z.string().describe('Its time in words.'),
  time_zone: z.string().describe("The app's."),
  next_run_at: z.string().nullable().describe('Null while Temporal is away, or the Schedule is paused there.'),
  last_run: z
    .object({ at: z.string(), started: z.number().describe('How many tests.'), skipped: z.array(skipSchema) })
    .nullable(),
});
export type Schedule = z.infer<typeof scheduleSchema>;

/** What a person chooses. */
export type ScheduleOrder = Pick<Schedule, 'type' | 'cron' | 'drive_ids'>;

/** What a person can do to schedules. Each throws a `Refusal` if it can't be done, and writes its own audit entry. */
export interface ScheduleControl {
  list(): Promise<Schedule[]>;
  get(id: string): Promise<Schedule>;
  add(order: ScheduleOrder, operator: string): Promise<Schedule>;
  change(id: string, changes: Partial<ScheduleOrder>, operator: string): Promise<Schedule>;
  /** Gives it as it was. */
  remove(id: string, operator: string): Promise<Schedule>;
}
