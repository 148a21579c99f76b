import type { ErrorLog, SmartReport } from '../../domain/smart/report.ts';
import { believableAtaWear, believableHours, numberAt } from './fields.ts';
import type { SmartctlDocument } from './json-schema.ts';

// ATA's error logs and device statistics, from text and from JSON.

interface LoggedError {
  number: number;
  hours: number | null;
  /** smartctl's decoding of the error, and the names of the commands that led to it. */
  words: string;
}

const LOGS = {
  error_log: {
    json: 'summary',
    heading: /^(SMART Error Log Version|ATA Error Count)/m,
    damaged: /ATA Error Log Structure error/,
  },
  extended_error_log: {
    json: 'extended',
    heading: /^(SMART Extended Comprehensive Error Log Version|Device Error Count)/m,
    damaged: /Comprehensive Error Log Structure.* error/,
  },
} as const;
type Log = (typeof LOGS)[keyof typeof LOGS];

const eachLog = (read: (log: Log) => ErrorLog | null): Partial<SmartReport> =>
  Object.fromEntries(Object.entries(LOGS).map(([name, log]) => [name, read(log)]));

/** smartctl names the bit after the last command sent, so a queued read that fails behind a write is called "WP". */
function isUncorrectable({ words }: LoggedError): boolean {
  const [, flags = ''] = /Error:\s((?:[A-Z0]+,?\s?)+)/.exec(words) ?? [];
  if (/\bICRC\b/.test(flags)) return false;
  return /\bUNC\b/.test(flags) || (/\bWP\b/.test(flags) && /READ\s+FPDMA/.test(words));
}

const errorLog = (count: number, errors: LoggedError[]): ErrorLog => ({
  count,
  uncorrectable: errors
    .filter(isUncorrectable)
    .map(({ number, hours, words }) => ({ number, hours, lba: numberAt(words, /\sLBA\s+=\s+(0x[\da-f]+)\s/) })),
});

export function errorLogsInText(text: string): Partial<SmartReport> {
  const sections = text.split(/^(?=SMART (?:Error Log Version|Extended |Self-test |Selective ))/m);
  return eachLog(({ heading, damaged }) => {
    const section = sections.find((each) => heading.test(each));
    if (section === undefined || damaged.test(text)) return null;
    if (/^No Errors Logged/m.test(section)) return errorLog(0, []);
    const errors = section
      .split(/^Error (?=\d+ (?:\[\d+\] )?occurred)/m)
      .slice(1)
      .map((words) => ({ number: Number.parseInt(words, 10), hours: numberAt(words, /lifetime:\s(\d+)/), words }));
    const count = numberAt(section, /^(?:ATA|Device) Error Count: (\d+)/m) ?? errors[0]?.number;
    return count === undefined ? null : errorLog(count, errors);
  });
}

export function errorLogsInJson(
  { ata_smart_error_log: logs }: SmartctlDocument,
  notices: string,
): Partial<SmartReport> {
  return eachLog(({ json, damaged }) => {
    const { count, table = [] } = logs?.[json] ?? {};
    if (count === undefined || damaged.test(notices)) return null;
    const errors = table
      .filter((row) => row !== undefined)
      .map(({ error_number = count, lifetime_hours = null, error_description, previous_commands = [] }) => ({
        number: error_number,
        hours: lifetime_hours,
        words: [error_description, ...previous_commands.map((command) => command?.command_name), ''].join(' \n '),
      }));
    return errorLog(count, errors);
  });
}

interface Statistic {
  page: number | undefined;
  offset: number | undefined;
  value: number | undefined;
  normalised: boolean;
}

// Before 6.5 the page has no "0x", and a "~" after the value marks it as normalised.
const STATISTIC_ROW = /^(0x[\da-f]{2}|\d) +(0x[\da-f]{3}) +\d +(\d+)(~| +N[-DC]*\+?(?= |$))?/gm;

export const statisticsInText = (text: string): Statistic[] =>
  [...text.matchAll(STATISTIC_ROW)].map(([, page, offset, value, normalised]) => ({
    page: Number(page),
    offset: Number(offset),
    value: Number(value),
    normalised: normalised !== undefined,
  }));

export const statisticsInJson = ({ ata_device_statistics }: SmartctlDocument): Statistic[] =>
  (ata_device_statistics?.pages ?? []).flatMap((page) =>
    (page?.table ?? []).map((row) => ({
      page: page?.number,
      offset: row?.offset,
      value: row?.value,
      normalised: row?.flags?.normalized === true,
    })),
  );

/** The count of reallocated sectors is not read, as sound WD drives put 200 there. */
export function readStatistics(statistics: Statistic[], fromAttributes: Partial<SmartReport>): Partial<SmartReport> {
  const at = (page: number, offset: number) => statistics.find((row) => row.page === page && row.offset === offset);
  const count = (row: Statistic | undefined) => (row?.normalised ? null : row?.value);
  return {
    power_on_hours: fromAttributes.power_on_hours ?? believableHours(count(at(1, 0x10))),
    lifetime_uncorrectable: count(at(4, 0x08)),
    wear_percent: believableAtaWear(at(7, 0x08)?.value) ?? fromAttributes.wear_percent,
  };
}
