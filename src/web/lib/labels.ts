import type { Drive } from '../../domain/drive/drive.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import type { FailedReason, Job, Policy, Stage, SurfaceMode } from '../../domain/job/job.ts';
import { isCheck, NAMED_PLANS } from '../../domain/job/named-plans.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import type { JobState } from '../../domain/job/states.ts';
import type { SelfTestType } from '../../domain/smart/report.ts';
import { isPartialRead, isRead, isSelfTest } from './stage-labels.ts';

export type Tone = 'neutral' | 'busy' | 'good' | 'partial' | 'warn' | 'bad';

export const STATE_LOOKS = {
  pending: { label: 'Waiting', tone: 'neutral', icon: 'circle' },
  queued: { label: 'Queued', tone: 'neutral', icon: 'clock' },
  running: { label: 'Running', tone: 'busy', icon: 'play' },
  paused: { label: 'Paused', tone: 'warn', icon: 'pause' },
  interrupted: { label: 'Interrupted', tone: 'warn', icon: 'pause' },
  passed: { label: 'Passed', tone: 'good', icon: 'check' },
  completed: { label: 'Completed', tone: 'neutral', icon: 'copy' },
  failed: { label: 'Failed', tone: 'bad', icon: 'cross' },
  cancelled: { label: 'Cancelled', tone: 'neutral', icon: 'dash' },
  skipped: { label: 'Skipped', tone: 'warn', icon: 'dash' },
  unknown: { label: 'No verdict', tone: 'warn', icon: 'question' },
} as const satisfies Record<JobState | Stage['state'], { label: string; tone: Tone; icon: string }>;

export const READ_ONLY_PASS = { label: 'Read-only pass', tone: 'partial', icon: 'eye' } as const;

/** A rescue never gives a verdict, so the lack of one is not what is wrong with it. */
export const UNFINISHED_RESCUE = { ...STATE_LOOKS.unknown, label: 'Not finished' } as const;

/** It is no burn-in, and must never be taken for one. */
export const passedReadOnly = ({ state, kind, writes }: Job): boolean =>
  state === 'passed' && kind === 'burnin' && !writes;

/** A self-test that has left the queue is `running` even while it waits, as for a scrub. Only its text tells. */
export const waitsToTest = ({ kind, state, status_text }: Job): boolean =>
  kind === 'self_test' && (state === 'queued' || (state === 'running' && !!status_text?.startsWith('Waiting')));

export function jobLook(job: Job) {
  if (passedReadOnly(job)) return READ_ONLY_PASS;
  if (job.kind === 'rescue' && job.state === 'unknown') return UNFINISHED_RESCUE;
  return job.state === 'running' && waitsToTest(job) ? STATE_LOOKS.pending : STATE_LOOKS[job.state];
}

export const selfTestTypeOf = ({ stages }: Job): SelfTestType =>
  stages.some(({ stage_name }) => stage_name === 'long_smart') ? 'long' : 'short';

export const FAULT_LABELS: Partial<Record<string, string>> = {
  'SMART HEALTH': 'SMART health',
  'REALLOCATED SECTORS': 'reallocated sectors',
  'PENDING SECTORS': 'pending sectors',
  'UNCORRECTABLE SECTORS': 'uncorrectable sectors',
  'SHORT SMART': 'short self-test',
  'LONG SMART': 'long self-test',
  'SURFACE VALIDATE': 'bad blocks',
  'FAKE CAPACITY': 'fake capacity',
  'CONVEYANCE SMART': 'conveyance self-test',
  'SURFACE READ': 'unreadable blocks',
  'SEEK STRESS': 'seek stress',
} satisfies Record<FailedReason, string>;

export const MODE_LABELS: Record<SurfaceMode, string> = { thorough: 'Thorough', fast: 'Fast' };
export const METHODS: Record<SurfaceMode, string> = {
  thorough: 'Thorough: badblocks, 4 patterns',
  fast: 'Fast: fio, one write, one read',
};
export const POLICY_LABELS: Record<Policy, string> = { new: 'New drive', used: 'Used drive' };

export function nounOf(jobs: Job[]): string {
  if (jobs.every(({ writes }) => writes)) return 'burn-in';
  return jobs.every(({ kind }) => kind === 'rescue') ? 'rescue' : 'test';
}

/** How a plan that writes nothing falls short of reading every byte. */
export function limitOf({ stages, size_bytes }: Job): string | null {
  const reads = stages.filter(isRead);
  if (reads.length > 0) return reads.every((read) => isPartialRead(read, size_bytes)) ? 'chosen ranges only' : null;
  return stages.every((stage) => isCheck(stage) || isSelfTest(stage)) ? 'self-tests only' : 'no surface read';
}

/** What a job tests, in a few words. */
export function testName(job: Job): string {
  if (job.kind === 'rescue') return jobTitle(job);
  if (job.kind === 'self_test') {
    const title = STAGE_TITLES[`${selfTestTypeOf(job)}_smart`];
    return job.schedule_id ? `Scheduled ${title.toLowerCase()}` : title;
  }
  if (!job.writes) return [jobTitle(job), limitOf(job)].filter(Boolean).join(', ');
  return `${NAMED_PLANS.find(({ name }) => name === job.plan)?.title ?? 'Custom'} burn-in`;
}

/** Rounded down, so that nothing shows 100% before it is done. */
export const formatPercent = (percent: number, decimals = 0): string =>
  `${(Math.floor(Math.round(percent * 1e4) / 10 ** (4 - decimals)) / 10 ** decimals).toFixed(decimals)}%`;

/** One percent of a large drive's burn-in takes two hours, and a figure that stands still for so long looks stuck. */
export const formatProgress = (percent: number): string => formatPercent(percent, 2);

/** Of an open job. A rescue can spend days on its last millionth. */
export const percentOf = ({ kind, percent }: Job): number => (kind === 'rescue' ? Math.min(percent, 99.99) : percent);

/** The API names its own field; on a page, the user has a checkbox for it. */
export const withoutFieldName = (text: string): string => text.replace('erase_existing_data', 'your consent');

export const availabilityText = ({ availability_reason }: Drive): string => withoutFieldName(availability_reason);

export const NO_VALUE = '–';
