import { COUNTERS, type Counts, countsOf } from './counters.ts';
import type { Finding } from './finding.ts';
import type { SmartReport } from './report.ts';

/** Counts that a person knows of, and no longer wants to be told about. */
export interface Acceptance {
  at: string;
  operator: string;
  counters: Counts;
  /** How many errors each of ATA's logs had. Its entries are the events that the counters count. */
  logged: Partial<Record<(typeof ERROR_LOGS)[number], number>>;
  /** An id that isn't a serial can pass to another drive. */
  serial: string | null;
}

export const ERROR_LOGS = ['extended_error_log', 'error_log'] as const;

export const acceptanceOf = (report: SmartReport, operator: string, at: string): Acceptance => ({
  at,
  operator,
  counters: countsOf(report),
  logged: Object.fromEntries(ERROR_LOGS.flatMap((name) => (report[name] ? [[name, report[name].count]] : []))),
  serial: report.serial,
});

/** A count that has fallen is accepted only as far as that, so that its next rise is news. Null for another drive. */
export function afterReading(accepted: Acceptance, report: SmartReport): Acceptance | null {
  if (report.serial && accepted.serial && report.serial !== accepted.serial) return null;
  const counters = { ...accepted.counters };
  for (const { key } of COUNTERS) {
    const [was, is] = [counters[key], report[key]];
    if (was !== undefined && is !== null) counters[key] = Math.min(was, is);
  }
  return { ...accepted, counters };
}

const counterOf = (finding: Finding) => COUNTERS.find(({ key }) => key === finding.key)?.key;

/** What a drive says of its own health never can be. */
export const canAccept = (finding: Finding): boolean => finding.key === 'error_log' || counterOf(finding) !== undefined;

export function isAccepted(finding: Finding, report: SmartReport, accepted: Acceptance | null): boolean {
  if (!accepted) return false;
  const key = counterOf(finding);
  if (key) return (report[key] ?? 0) <= (accepted.counters[key] ?? 0);
  if (finding.key !== 'error_log') return false;
  // Only a job reads the extended log, so it may first be seen after the other was accepted.
  const isOld = (name: (typeof ERROR_LOGS)[number]) =>
    (report[name]?.uncorrectable ?? []).every(
      ({ number }) => number <= (accepted.logged[name] ?? accepted.logged.error_log ?? 0),
    );
  return ERROR_LOGS.every(isOld);
}
