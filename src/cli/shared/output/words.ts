import type { Drive } from '../../../domain/drive/drive.ts';
import { formatBytes, formatNumber } from '../../../domain/format.ts';
import { coverageOf, jobTitle } from '../../../domain/job/coverage.ts';
import type { Job } from '../../../domain/job/job.ts';
import { STAGE_TITLES } from '../../../domain/job/stage-titles.ts';
import { describeResult, rescueName } from '../../../domain/rescue/words.ts';

export const NO_VALUE = '-';

/** Rounded down, so that nothing shows 100% before it is done. */
export const percentOf = ({ percent }: Job): string => `${(Math.floor(percent * 10) / 10).toFixed(1)}%`;

/** A later release of the app can have a stage that has no title here. */
export const stageOf = ({ stage_name }: Job): string =>
  stage_name ? (STAGE_TITLES[stage_name] ?? stage_name) : 'Starting';

export function heatOf({ temperature_c, temperature_state }: Drive): string {
  if (temperature_c === null) return '';
  return `${temperature_c} °C${temperature_state && temperature_state !== 'ok' ? ` ${temperature_state}` : ''}`;
}

export const factsOf = ({ model, size_bytes, devname, unit }: Drive): string =>
  [model, formatBytes(size_bytes), unit, devname].filter(Boolean).join(', ');

/** "running, 42.0%", "failed (PENDING SECTORS)". */
export function stateOf(job: Job): string {
  const state = job.state === 'unknown' ? 'ended with no verdict' : job.state;
  if (job.state === 'completed')
    return `${state}, ${job.unread_bytes ? `${formatNumber(job.unread_bytes)} bytes LOST` : 'nothing lost'}`;
  if (job.finished_at) return `${state}${job.failure_reason ? ` (${job.failure_reason})` : ''}`;
  return job.started_at ? `${state}, ${percentOf(job)}` : state;
}

export const titleOf = (job: Job, driveId?: string): string =>
  job.kind === 'rescue' ? rescueName(job, driveId) : jobTitle(job);

/** It always has the job's title, so that a read-only pass is never taken for a burn-in's. */
export const standingOf = (job: Job, driveId?: string): string => `${titleOf(job, driveId)} ${stateOf(job)}`;

/** "ZL2ABC", or "ZL2ABC on bench". */
export const subjectOf = ({ drive_id, host_id }: Job, namesHost: boolean): string =>
  namesHost ? `${drive_id} on ${host_id}` : drive_id;

export const headlineOf = (job: Job, namesHost: boolean): string =>
  `${subjectOf(job, namesHost)}  job ${job.id}  ${standingOf(job)}`;

export function reportOf(job: Job, namesHost: boolean): string[] {
  const { tested, not_tested } = job.state === 'passed' ? coverageOf(job) : { tested: [], not_tested: [] };
  const details = [
    ...(job.state === 'completed' ? [describeResult(job)] : []),
    ...(job.error_text ? [job.error_text] : []),
    ...job.warnings.map((text) => `Warning: ${text}`),
    ...tested.map((text) => `Tested: ${text}`),
    ...not_tested.map((text) => `Not tested: ${text}`),
  ];
  return [headlineOf(job, namesHost), ...details.map((text) => `  ${text}`)];
}

/** "2026-03-01 14:05:09", which is how Sweden writes it. */
export const localTime = (time: Date): string => time.toLocaleString('sv-SE');
