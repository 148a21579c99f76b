import { type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { BurnInActivities } from '../activities/burn-in.ts';
import type { Outcome, StageName } from '../domain/job/job.ts';
import { STAGE_TITLES } from '../domain/job/stage-titles.ts';

/** Retried without end, and soon. */
const OPTIONS: ActivityOptions = {
  startToCloseTimeout: '365 days',
  heartbeatTimeout: '20 seconds',
  retry: { maximumInterval: '5 seconds' },
  // `finish` stops the work on the host, so a cancel need not wait for the stage to notice.
  cancellationType: 'TRY_CANCEL',
};

/** The summary is what Temporal Web's timeline calls the activity. */
const titled = (summary: string, more?: ActivityOptions) =>
  proxyActivities<BurnInActivities>({ ...OPTIONS, summary, ...more });

/** A stage runs for days, and Temporal writes each heartbeat to its disk. After a kill the app doesn't wait for this. */
const stage = (name: StageName) => titled(STAGE_TITLES[name], { heartbeatTimeout: '4 minutes' });

export const activities = {
  admit: titled('Check the drive and the confirmation').admit,
  takeSlot: titled('Ask for a slot').takeSlot,
  pause: titled('Pause').pause,
  resume: titled('Resume').resume,
  finish: titled('Clean up and record the verdict').finish,
  isBanned: titled('Check the ban').isBanned,
  liftBan: titled('Lift the ban').liftBan,
};

/** Each gives how the job must end, or null if it goes on. */
export const STAGES: Record<StageName, (runId: string, position: number) => Promise<Outcome | null>> = {
  precheck: stage('precheck').precheck,
  short_smart: stage('short_smart').shortSelfTest,
  conveyance_smart: stage('conveyance_smart').conveyanceSelfTest,
  long_smart: stage('long_smart').longSelfTest,
  surface_validate: stage('surface_validate').surfaceScan,
  surface_read: stage('surface_read').surfaceRead,
  seek_stress: stage('seek_stress').seekStress,
  final_check: stage('final_check').finalCheck,
  rescue: stage('rescue').rescue,
};
