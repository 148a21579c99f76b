import { type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { BurnInActivities } from '../activities/burn-in.ts';
import type { Outcome, StageName } from '../domain/job/job.ts';

/** Retried without end, and soon: after a crash a job goes on within the heartbeat timeout and one pause. */
const OPTIONS: ActivityOptions = {
  startToCloseTimeout: '365 days',
  heartbeatTimeout: '20 seconds',
  retry: { maximumInterval: '5 seconds' },
  // `finish` stops the work on the host, so a cancel need not wait for the stage to notice.
  cancellationType: 'TRY_CANCEL',
};

export const activities = proxyActivities<BurnInActivities>(OPTIONS);

/** Each gives how the job must end, or null if it goes on. */
export const STAGES: Record<StageName, (runId: string) => Promise<Outcome | null>> = {
  precheck: activities.precheck,
  short_smart: activities.shortSelfTest,
  long_smart: activities.longSelfTest,
  surface_validate: activities.surfaceScan,
  final_check: activities.finalCheck,
};
