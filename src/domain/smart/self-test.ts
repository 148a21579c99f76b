import { formatNumber } from '../format.ts';
import type { AnySelfTest, SelfTestEntry, SmartReport } from './report.ts';

export type SelfTestOutcome =
  | { state: 'running'; percent: number | null }
  | { state: 'passed' }
  | { state: 'failed'; text: string }
  | { state: 'aborted'; text: string }
  | { state: 'unclear' };

interface StartedTest {
  type: AnySelfTest;
  /** The log just before the start, when no test ran. */
  logBefore: SelfTestEntry[] | null;
  /** Whether an earlier poll found this test running. */
  sawRunning: boolean;
  report: SmartReport;
}

// Logs are rings of 21 (ATA), 20 (SCSI, NVMe) or 19 entries (one page of ATA's extended log).
const SMALLEST_RING = 19;
const UNCLEAR = { state: 'unclear' } as const;

/** What became of the test that a stage started, whatever else the log holds. */
export function selfTestOutcome(test: StartedTest): SelfTestOutcome {
  const { type, logBefore, sawRunning, report } = test;
  const log = report.self_test_log;
  if (!log || !logBefore) return isRunning(report) ? running(report) : withoutNewEntry(test);

  const added = entriesSince(logBefore, log);
  // Some drives log their own housekeeping at any time, under other types.
  const tests = added.filter((entry) => entry.type !== 'other' || typeOf(entry) === type);
  const ours = tests.at(-1);
  if (!ours) return isRunning(report) ? running(report) : withoutNewEntry(test);

  // With nothing left of the old log, our entry may be gone too: pushed out of the ring, or cleared.
  const lostTrack = added.length === log.length && (logBefore.length > 0 || log.length >= SMALLEST_RING);
  const onlyEntry = log.length === 1 && (sawRunning || ours.result === 'running');
  if (typeOf(ours) !== type || (lostTrack && !onlyEntry)) return UNCLEAR;
  if (ours.result !== 'running') return ended(type, ours.result, detailsOf(ours));
  if (tests.length > 1) return ended(type, 'aborted', 'another test took its place');
  if (isRunning(report)) return running(report);
  // The row can lag behind the status, or stay like this for ever after a power cut.
  return report.self_test_status === 'passed' ? UNCLEAR : fromStatus(test);
}

/** The entries of `log` that are new, newest first. It goes by position, as hours wrap and entries repeat. */
export function entriesSince(before: SelfTestEntry[], log: SelfTestEntry[]): SelfTestEntry[] {
  const start = log.findIndex((_, shift) => log.slice(shift).every((entry, index) => became(before[index], entry)));
  return start === -1 ? log : log.slice(0, start);
}

/** "Completed: read failure, at LBA 1234, at 56 power-on hours". */
export function detailsOf({ description, lba, hours }: SelfTestEntry): string {
  const place = lba === null ? '' : `, at LBA ${lba}`;
  return `${description}${place}${hours === null ? '' : `, at ${formatNumber(hours)} power-on hours`}`;
}

/** A row that said "in progress" may since have been rewritten in place. */
function became(old: SelfTestEntry | undefined, entry: SelfTestEntry): boolean {
  return old !== undefined && (old.result === 'running' || same(old, entry));
}

const typeOf = (entry: SelfTestEntry) => (entry.conveyance ? 'conveyance' : entry.type);

const same = (a: SelfTestEntry, b: SelfTestEntry) => a.type === b.type && a.result === b.result && a.hours === b.hours;

// Samsung's status 0xF0 leaves `self_test_running` open: the test runs until its entry appears.
const isRunning = (report: SmartReport) => report.self_test_running ?? report.self_test_status === 'running';

const running = (report: SmartReport): SelfTestOutcome => ({ state: 'running', percent: report.self_test_percent });

function ended(type: AnySelfTest, result: 'passed' | 'failed' | 'aborted', details: string): SelfTestOutcome {
  if (result === 'passed') return { state: 'passed' };
  return {
    state: result,
    text: `The ${type} self-test ${result === 'failed' ? 'failed' : 'was aborted'}: ${details}.`,
  };
}

/** Until our test has been seen to run, the status may be that of an older one. */
function fromStatus({ type, sawRunning, report }: StartedTest): SelfTestOutcome {
  const status = report.self_test_status;
  if (!sawRunning || status === null || status === 'running') return UNCLEAR;
  return ended(type, status, "the drive's execution status says so, and its log has no details");
}

function withoutNewEntry(test: StartedTest): SelfTestOutcome {
  const { type, logBefore, sawRunning, report } = test;
  const { self_test_log: log, self_test_status: status } = report;
  // The status "passed" also means "never run", so it stands alone only on a drive that keeps no log.
  if (status === 'failed' || status === 'aborted' || (!log && !logBefore)) return fromStatus(test);

  const newest = log?.[0];
  if (!sawRunning || !newest || typeOf(newest) !== type || newest.result === 'running') return UNCLEAR;
  const hiddenInRing = logBefore && log.length >= SMALLEST_RING && log.every((entry) => same(entry, newest));
  const backsStatus = status === newest.result && (!logBefore || logBefore[0]?.result === 'running');
  return hiddenInRing || backsStatus ? ended(type, newest.result, detailsOf(newest)) : UNCLEAR;
}
