import { z } from 'zod';
import { COUNTERS, type CounterKey } from './counters.ts';
import { attributeSchema, smartReportSchema } from './report.ts';

const counterMask = Object.fromEntries(COUNTERS.map(({ key }) => [key, true])) as Record<CounterKey, true>;

/** A drive's SMART at one time. */
export const readingSchema = z.object({
  at: z.string(),
  ...smartReportSchema.pick({ temperature_c: true, power_on_hours: true, ...counterMask }).shape,
  attributes: z.array(
    attributeSchema.pick({ id: true, name: true, value: true, worst: true, threshold: true, raw: true }),
  ),
});
export type Reading = z.infer<typeof readingSchema>;

/** Five years of a sound drive fit. */
export const MAX_READINGS = 1000;

export const historySchema = z.object({
  readings: z.array(readingSchema).describe('Oldest first.'),
  more: z.boolean().describe('There are older ones: ask again with the first `at` as `before`.'),
});
export type DriveHistory = z.infer<typeof historySchema>;

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Past each age, one reading is kept of each step of time. Each step is a multiple of the one before it. */
export const THINNING = [
  { age: 2 * HOUR, step: HOUR },
  { age: 2 * DAY, step: 6 * HOUR },
  { age: 14 * DAY, step: DAY },
  { age: 120 * DAY, step: 7 * DAY },
];
