import type { SelfTestSummary } from '../drive/drive.ts';
import type { Job, Stage } from '../job/job.ts';
import type { SelfTestType, SmartReport } from './report.ts';

export type SelfTestStage = Pick<Stage, 'state' | 'percent'> & Pick<Job, 'failure_reason'>;

const OWN_FAILURE = { short: 'SHORT SMART', long: 'LONG SMART' } as const;

function fromLog(type: SelfTestType, report: SmartReport | null): SelfTestSummary | null {
  const state = report?.self_test_log?.find((entry) => entry.type === type)?.result;
  if (!state) return null;
  return { state, percent: state === 'running' ? (report?.self_test_percent ?? null) : null };
}

/** `stage` is the drive's newest stage of that type that began. */
export function selfTestSummary(
  type: SelfTestType,
  stage: SelfTestStage | undefined,
  report: SmartReport | null,
): SelfTestSummary | null {
  if (!stage) return fromLog(type, report);
  const { state, percent, failure_reason } = stage;
  if (state === 'running') return { state, percent };
  if (state === 'passed' || state === 'skipped') return { state, percent: null };
  // A stage also fails on a SMART counter, which says nothing of the self-test itself.
  const testFailed = state === 'failed' && failure_reason === OWN_FAILURE[type];
  if (testFailed) return { state, percent: null };
  return state === 'failed' ? fromLog(type, report) : { state: 'aborted', percent: null };
}
