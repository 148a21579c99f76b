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
}

const TABLE = [
  {
    key: 'reallocated',
    label: 'Reallocated sectors',
    noun: 'reallocated sector',
    attribute: 5,
    fails: { when: 'if_new', reason: 'REALLOCATED SECTORS' },
  },
  {
    key: 'grown_defects',
    label: 'Grown defects',
    noun: 'grown defect',
    fails: { when: 'if_new', reason: 'REALLOCATED SECTORS' },
  },
  {
    key: 'pending',
    label: 'Pending sectors',
    noun: 'pending sector',
    attribute: 197,
    fails: { when: 'always', reason: 'PENDING SECTORS' },
  },
  {
    key: 'offline_uncorrectable',
    label: 'Offline uncorrectable sectors',
    noun: 'uncorrectable sector',
    attribute: 198,
    fails: { when: 'always', reason: 'UNCORRECTABLE SECTORS' },
  },
  {
    key: 'uncorrected_errors',
    label: 'Uncorrected errors',
    noun: 'uncorrected error',
    fails: { when: 'if_new', reason: 'UNCORRECTABLE SECTORS' },
  },
  {
    key: 'media_errors',
    label: 'Media errors',
    noun: 'media error',
    fails: { when: 'if_new', reason: 'UNCORRECTABLE SECTORS' },
  },
  {
    key: 'reported_uncorrectable',
    label: 'Reported uncorrectable errors',
    noun: 'reported uncorrectable error',
    attribute: 187,
    fails: { when: 'on_growth', reason: 'UNCORRECTABLE SECTORS' },
  },
  { key: 'spin_retries', label: 'Spin retries', noun: 'failed spin-up', attribute: 10 },
  { key: 'command_timeouts', label: 'Command timeouts', noun: 'command timeout', attribute: 188 },
  { key: 'crc_errors', label: 'CRC errors', noun: 'CRC error', attribute: 199, cause: 'a cable or backplane problem' },
] as const satisfies readonly Counter[];

export type CounterKey = (typeof TABLE)[number]['key'];

/** The watched counters, the most telling first. */
export const COUNTERS: readonly (Counter & { key: CounterKey })[] = TABLE;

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
