import { CronExpressionParser } from 'cron-parser';
import cronstrue from 'cronstrue';
import { messageOf } from '../format.ts';

const SHORTHANDS: Record<string, string> = {
  '@hourly': '0 * * * *',
  '@daily': '0 0 * * *',
  '@weekly': '0 0 * * 0',
  '@monthly': '0 0 1 * *',
  '@yearly': '0 0 1 1 *',
};
// The library also takes L, H and #, which Temporal has nothing for.
const FIELD = /^(\d|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|sun|mon|tue|wed|thu|fri|sat|[-*/,])+$/i;
const FORM =
  'Give the minute, hour, day of the month, month and day of the week, as in "0 4 * * 1" for Mondays at 04:00.';

const spelledOut = (cron: string): string => (Object.hasOwn(SHORTHANDS, cron) && SHORTHANDS[cron]) || cron;

/** The times at which every field matches. Months count from 1, and days of the week from Sunday, 0. */
export type Calendar = Record<'minute' | 'hour' | 'dayOfMonth' | 'month' | 'dayOfWeek', number[]>;

const upTo = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** As in crontab, a line that restricts both kinds of day runs on either. Temporal's own cron would want both. */
export function calendarsOf(cron: string): Calendar[] {
  const line = spelledOut(cron);
  const { minute, hour, dayOfMonth, month, dayOfWeek } = CronExpressionParser.parse(line).fields;
  const numbers = ({ values }: { values: readonly (number | string)[] }) => values.map(Number);
  const both: Calendar = {
    minute: numbers(minute),
    hour: numbers(hour),
    dayOfMonth: numbers(dayOfMonth),
    month: numbers(month),
    dayOfWeek: [...new Set(numbers(dayOfWeek).map((day) => day % 7))],
  };
  if (!runsOnEitherDay(line)) return [both];
  return [
    { ...both, dayOfWeek: upTo(0, 6) },
    { ...both, dayOfMonth: upTo(1, 31) },
  ];
}

function runsOnEitherDay(line: string): boolean {
  const [, , dayOfMonth = '', , dayOfWeek = ''] = line.split(' ');
  return !dayOfMonth.startsWith('*') && !dayOfWeek.startsWith('*');
}

export function cronInWords(cron: string): string {
  const line = spelledOut(cron);
  return cronstrue.toString(line, { use24HourTimeFormat: true, logicalAndDayFields: !runsOnEitherDay(line) });
}

// Of a leap year.
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const everComes = ({ dayOfMonth, month }: Calendar) =>
  month.some((each) => Math.min(...dayOfMonth) <= Number(DAYS_IN_MONTH[each - 1]));

/** What is wrong with a line whose fields are one space apart, with the cure. */
export function objectToCron(cron: string): string | null {
  const fields = spelledOut(cron).split(' ');
  if (fields.length !== 5) return `it must have five fields. ${FORM}`;
  const odd = fields.find((field) => !FIELD.test(field));
  if (odd) return `"${odd}" is not made of numbers, names, *, commas, ranges and steps. ${FORM}`;
  try {
    if (!calendarsOf(cron).some(everComes)) return `none of its months has such a day. ${FORM}`;
    cronInWords(cron);
    return null;
  } catch (error) {
    return `${messageOf(error).replace(/\.?$/, '.')} ${FORM}`;
  }
}
