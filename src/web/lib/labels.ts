import type { Drive } from '../../domain/drive/drive.ts';
import type { FailedReason, Job, Policy, Stage, SurfaceMode } from '../../domain/job/job.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import type { JobState } from '../../domain/job/states.ts';

export type Tone = 'neutral' | 'busy' | 'good' | 'warn' | 'bad';

export const STATE_LOOKS = {
  pending: { label: 'Waiting', tone: 'neutral', icon: 'circle' },
  queued: { label: 'Queued', tone: 'neutral', icon: 'clock' },
  running: { label: 'Running', tone: 'busy', icon: 'play' },
  paused: { label: 'Paused', tone: 'warn', icon: 'pause' },
  interrupted: { label: 'Interrupted', tone: 'warn', icon: 'pause' },
  passed: { label: 'Passed', tone: 'good', icon: 'check' },
  failed: { label: 'Failed', tone: 'bad', icon: 'cross' },
  cancelled: { label: 'Cancelled', tone: 'neutral', icon: 'dash' },
  skipped: { label: 'Skipped', tone: 'warn', icon: 'dash' },
  unknown: { label: 'No verdict', tone: 'warn', icon: 'question' },
} as const satisfies Record<JobState | Stage['state'], { label: string; tone: Tone; icon: string }>;

export const FAULT_LABELS: Partial<Record<string, string>> = {
  'SMART HEALTH': 'SMART health',
  'REALLOCATED SECTORS': 'reallocated sectors',
  'PENDING SECTORS': 'pending sectors',
  'UNCORRECTABLE SECTORS': 'uncorrectable sectors',
  'SHORT SMART': 'short self-test',
  'LONG SMART': 'long self-test',
  'SURFACE VALIDATE': 'bad blocks',
  'FAKE CAPACITY': 'fake capacity',
} satisfies Record<FailedReason, string>;

export const MODE_LABELS: Record<SurfaceMode, string> = { thorough: 'Thorough', fast: 'Fast' };
export const POLICY_LABELS: Record<Policy, string> = { new: 'New drive', used: 'Used drive' };

export const scansSurface = (job: Job): boolean =>
  job.stages.some(({ stage_name }) => stage_name === 'surface_validate');

/** By itself, or under a job that it continues. */
export const beganScan = (job: Job): boolean =>
  job.stages.some(
    ({ stage_name, started_at, percent }) => stage_name === 'surface_validate' && (started_at !== null || percent > 0),
  );

export const isSelfTest = ({ stage_name }: Stage): boolean => stage_name.endsWith('_smart');
export const isTest = (stage: Stage): boolean => isSelfTest(stage) || stage.stage_name === 'surface_validate';

export const nounOf = (jobs: Job[]): string => (jobs.every(({ kind }) => kind === 'burnin') ? 'burn-in' : 'test');

/** What a job tests, in a few words. */
export function testName(job: Job): string {
  if (job.kind === 'self_test') {
    return STAGE_TITLES[
      job.stages.some(({ stage_name }) => stage_name === 'long_smart') ? 'long_smart' : 'short_smart'
    ];
  }
  return scansSurface(job) ? `${MODE_LABELS[job.surface_mode]} burn-in` : 'Burn-in, self-tests only';
}

/** Rounded down, so that nothing shows 100% before it is done. */
export const formatPercent = (percent: number, decimals = 0): string =>
  `${(Math.floor(Math.round(percent * 1e4) / 10 ** (4 - decimals)) / 10 ** decimals).toFixed(decimals)}%`;

/** One percent of a large drive's burn-in takes two hours, and a figure that stands still for so long looks stuck. */
export const formatProgress = (percent: number): string => formatPercent(percent, 2);

/** The API names its own field; on a page, the user has a checkbox for it. */
export const availabilityText = ({ availability_reason }: Drive): string =>
  availability_reason.replace('erase_existing_data', 'your consent');

export const NO_VALUE = '–';
