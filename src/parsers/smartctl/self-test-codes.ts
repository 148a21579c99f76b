import type { SelfTestEntry, SmartReport } from '../../domain/smart/report.ts';

type Result = SelfTestEntry['result'];

const RUNNING = 15;
const ATA_RUNNING_NONE_LEFT = 0xf0;
const SCSI_HOURS_WRAP = 65_536;
const LONGEST_TEST_HOURS = 7 * 24;

/** Only 0 is a pass. A code that the standards reserve proves nothing, so it counts as an abort. */
function resultOf(code: number, firstFailure: number, lastFailure: number): Result {
  if (code === 0) return 'passed';
  if (code === RUNNING) return 'running';
  return code >= firstFailure && code <= lastFailure ? 'failed' : 'aborted';
}

export const ataResult = (status: number): Result => resultOf(status >> 4, 3, 8);
export const scsiResult = (code: number): Result => resultOf(code, 4, 7);
export const nvmeResult = (code: number): Result => resultOf(code, 5, 7);

/** All three protocols number the tests alike. */
export const typeOfCode = (code: number): SelfTestEntry['type'] =>
  code === 1 ? 'short' : code === 2 ? 'long' : 'other';

/** smartctl gives this test's time only for a drive that has it. */
export const conveyanceMinutes = (minutes: number | null | undefined) =>
  minutes == null ? {} : { conveyance: minutes };

export function typeOfWords(words: string): SelfTestEntry['type'] {
  if (/short/i.test(words)) return 'short';
  return /extended|long/i.test(words) ? 'long' : 'other';
}

/** The same results as the codes give, from the words that smartctl prints for them. */
export function resultOfWords(words: string): Result {
  if (/^Completed( without error)?$/.test(words)) return 'passed';
  if (/in progress/.test(words)) return 'running';
  return /^(Completed[:,]|Failed|Fatal)/.test(words) ? 'failed' : 'aborted';
}

/** ATA's execution status byte: the result in the high nibble, and the tenths left in the low one. */
export function ataExecution(status: number | null | undefined, model: string | null): Partial<SmartReport> {
  if (status === null || status === undefined) return {};
  const result = ataResult(status);
  const running = result === 'running';
  // Samsung's hard disks can stay at 0xF0 when the test is over; only their log tells.
  const ambiguous = status === ATA_RUNNING_NONE_LEFT && /^SAMSUNG/.test(model ?? '');
  return {
    self_test_status: result,
    self_test_running: ambiguous ? null : running,
    self_test_percent: running ? Math.max(0, 100 - (status & 0xf) * 10) : null,
  };
}

/** SCSI has no status apart from the newest row, which a power cut can leave "in progress". */
export function scsiRunning([newest]: SelfTestEntry[], powerOnHours: number | null): boolean {
  if (newest?.result !== 'running') return false;
  if (!newest.hours || powerOnHours === null) return true;
  return (powerOnHours - newest.hours) % SCSI_HOURS_WRAP < LONGEST_TEST_HOURS;
}

export const scsiMinutes = (seconds: number | null | undefined): SmartReport['self_test_minutes'] => ({
  short: null,
  long: seconds ? Math.ceil(seconds / 60) : null,
});
