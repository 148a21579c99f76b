import { formatDuration } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';

type Moment = string | number;

export const DAY_MS = 86_400_000;
const CLOCK = { hour: 'numeric', minute: '2-digit' } as const;
const DATE = { year: 'numeric', month: 'short', day: 'numeric' } as const;

function formatter(options: Intl.DateTimeFormatOptions) {
  const format = new Intl.DateTimeFormat(undefined, options);
  return (moment: Moment): string => format.format(new Date(moment));
}

const formatClock = formatter(CLOCK);
const formatWeekday = formatter({ weekday: 'short', ...CLOCK });
const formatMonthDay = formatter({ month: 'short', day: 'numeric', ...CLOCK });

const formatDay = formatter({ month: 'short', day: 'numeric' });
const formatMonth = formatter({ year: 'numeric', month: 'short' });

export const formatDate = formatter(DATE);
export const formatSeconds = formatter({ ...CLOCK, second: '2-digit', hourCycle: 'h23' });
export const formatDateTime = formatter({ ...DATE, ...CLOCK });
export const formatPrecise = formatter({ ...DATE, ...CLOCK, second: '2-digit' });
export const formatWithZone = formatter({ ...DATE, ...CLOCK, timeZoneName: 'short' });

/** "2026-01-03", in the reader's zone: for text that is read elsewhere, where 01/03 could be either month. */
export function formatIsoDate(moment: Moment): string {
  const date = new Date(moment);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** As short as is still unambiguous: "14:30", "Thu 14:30", "3 Jan, 14:30" or "3 Jan 2024". */
export function formatNear(moment: Moment, now: number): string {
  const date = new Date(moment);
  if (date.toDateString() === new Date(now).toDateString()) return formatClock(moment);
  const days = Math.abs(date.getTime() - now) / DAY_MS;
  if (days < 6) return formatWeekday(moment);
  return days < 180 ? formatMonthDay(moment) : formatDate(moment);
}

/** For the marks of a time axis, which are `step` milliseconds apart. */
export function formatTick(moment: Moment, step: number): string {
  if (step < 60_000) return formatSeconds(moment);
  if (step >= 28 * DAY_MS) return formatMonth(moment);
  return step >= DAY_MS || new Date(moment).setHours(0, 0, 0, 0) === +new Date(moment)
    ? formatDay(moment)
    : formatClock(moment);
}

export const secondsBetween = (from: Moment, to: Moment): number =>
  Math.max(0, new Date(to).getTime() - new Date(from).getTime()) / 1000;

export const timeBetween = (from: Moment, to: Moment): string => formatDuration(secondsBetween(from, to));

/** How long a job or a stage has run, or null if it never began. */
export const elapsed = ({ started_at, finished_at }: Pick<Job, 'started_at' | 'finished_at'>, now: number) =>
  started_at === null ? null : timeBetween(started_at, finished_at ?? now);
