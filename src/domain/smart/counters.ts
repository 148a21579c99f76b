import { counted } from '../format.ts';
import type { FailedReason } from '../job/job.ts';
import type { SmartReport } from './report.ts';

export interface Counter {
  key: keyof SmartReport;
  label: string;
  /** What is counted, in the singular. */
  noun: string;
  /** The ATA attribute that holds it. */
  attribute?: number;
  /** When a count above 0 fails the drive; any other time it is a warning. `if_new` also fails on growth. */
  fails?: { when: 'always' | 'if_new' | 'on_growth'; reason: FailedReason };
  /** The usual cause, where it isn't the drive. */
  cause?: string;
  /** A counter of the same events. While that one is at least as high, this one is no finding of its own. */
  repeats?: keyof SmartReport;
  /** What it means. */
  meaning: string;
  /** What to do while it is only a warning. */
  advice?: string;
}

const WORN_PLACES = 'It has replaced bad places with spares.';
const UNREADABLE_PLACES = "It can't read these places, so what is stored there is lost.";
export const FAILED_READS = 'It has failed to give back data.';
export const WATCH = 'Trust it only if a surface scan adds none.';

const TABLE = [
  {
    key: 'reallocated',
    label: 'Reallocated sectors',
    noun: 'reallocated sector',
    attribute: 5,
    fails: { when: 'if_new', reason: 'REALLOCATED SECTORS' },
    meaning: WORN_PLACES,
    advice: WATCH,
  },
  {
    key: 'grown_defects',
    label: 'Grown defects',
    noun: 'grown defect',
    fails: { when: 'if_new', reason: 'REALLOCATED SECTORS' },
    meaning: WORN_PLACES,
    advice: WATCH,
  },
  {
    key: 'pending',
    label: 'Pending sectors',
    noun: 'pending sector',
    attribute: 197,
    fails: { when: 'always', reason: 'PENDING SECTORS' },
    meaning: UNREADABLE_PLACES,
  },
  {
    key: 'pending_defects',
    label: 'Pending defects',
    noun: 'pending defect',
    fails: { when: 'always', reason: 'PENDING SECTORS' },
    repeats: 'pending',
    meaning: UNREADABLE_PLACES,
  },
  {
    key: 'unmended_sectors',
    label: 'Unmended sectors',
    noun: 'unmended sector',
    fails: { when: 'always', reason: 'PENDING SECTORS' },
    meaning: 'Its own background scan found bad places that still need a reassignment, or whose reassignment failed.',
  },
  {
    key: 'offline_uncorrectable',
    label: 'Offline uncorrectable sectors',
    noun: 'uncorrectable sector',
    attribute: 198,
    fails: { when: 'always', reason: 'UNCORRECTABLE SECTORS' },
    meaning: "Its own scan found places that it can't read.",
  },
  {
    key: 'uncorrected_errors',
    label: 'Uncorrected errors',
    noun: 'uncorrected error',
    fails: { when: 'if_new', reason: 'UNCORRECTABLE SECTORS' },
    meaning: 'Reads or writes have failed for good.',
    advice: WATCH,
  },
  {
    key: 'media_errors',
    label: 'Media errors',
    noun: 'media error',
    fails: { when: 'if_new', reason: 'UNCORRECTABLE SECTORS' },
    meaning: FAILED_READS,
    advice: WATCH,
  },
  {
    key: 'reported_uncorrectable',
    label: 'Reported uncorrectable errors',
    noun: 'reported uncorrectable error',
    attribute: 187,
    fails: { when: 'on_growth', reason: 'UNCORRECTABLE SECTORS' },
    meaning: FAILED_READS,
    advice: WATCH,
  },
  {
    key: 'lifetime_uncorrectable',
    label: 'Lifetime uncorrectable errors',
    noun: 'lifetime uncorrectable error',
    fails: { when: 'on_growth', reason: 'UNCORRECTABLE SECTORS' },
    repeats: 'reported_uncorrectable',
    meaning: 'Its device statistics say that it has failed to give back data.',
    advice: WATCH,
  },
  {
    key: 'spin_retries',
    label: 'Spin retries',
    noun: 'failed spin-up',
    attribute: 10,
    meaning: 'Its motor is weak, or it gets too little power.',
    advice: 'Check its power supply, and replace it if the count goes on rising.',
  },
  {
    key: 'command_timeouts',
    label: 'Command timeouts',
    noun: 'command timeout',
    attribute: 188,
    meaning: 'The host gave up waiting for it.',
    advice: 'If the count rises, check its power and its cable.',
  },
  {
    key: 'crc_errors',
    label: 'CRC errors',
    noun: 'CRC error',
    attribute: 199,
    cause: 'a cable or backplane problem',
    meaning: 'Data was damaged on the link, and sent again.',
    advice: 'They do no harm unless the count rises.',
  },
] as const satisfies readonly Counter[];

export type CounterKey = (typeof TABLE)[number]['key'];

/** The watched counters, the most telling first. */
export const COUNTERS: readonly (Counter & { key: CounterKey })[] = TABLE;

/** The counters that a drive has. */
export type Counts = Partial<Record<CounterKey, number>>;

export const countsOf = (report: SmartReport): Counts =>
  Object.fromEntries(COUNTERS.flatMap(({ key }) => (report[key] === null ? [] : [[key, report[key]]])));

/** Those above 0, as in "8 pending sectors, 1 CRC error". */
export const countsInWords = (counts: Partial<Record<CounterKey, number | null>> | null): string =>
  COUNTERS.flatMap(({ key, noun }) => (counts?.[key] ? counted(counts[key], noun) : [])).join(', ');

export interface CounterRow {
  key: CounterKey;
  label: string;
  before: number | null;
  after: number | null;
}

/** A row for each counter that either report has. */
export function compareCounters(before: SmartReport | null, after: SmartReport | null): CounterRow[] {
  return COUNTERS.map(({ key, label }) => ({
    key,
    label,
    before: before?.[key] ?? null,
    after: after?.[key] ?? null,
  })).filter((row) => row.before !== null || row.after !== null);
}
