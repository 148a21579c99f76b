import type { Job, Stage } from '../../domain/job/job.ts';
import { isTest } from '../lib/labels.ts';

/** A job that continues this stage's job takes it over as it is. The checks around the tests always run again. */
export const isKept = (stage: Stage): boolean =>
  isTest(stage) && (stage.state === 'passed' || stage.state === 'skipped');

/** It keeps the times that it had under the earlier job. */
export const isInherited = (stage: Stage, job: Job): boolean =>
  job.resume_job !== null && isKept(stage) && stage.finished_at !== null && stage.finished_at <= job.created_at;

/** The earlier job under which an inherited stage ran. `earlier` is oldest first. */
export const originOf = ({ stage_name }: Stage, earlier: Job[]): Job | undefined =>
  earlier.find(({ stages }) => stages.some((stage) => stage.stage_name === stage_name && isKept(stage)));

/** A burn-in that has done something, by itself or under an earlier job. */
export const hasProgress = ({ kind, started_at, resume_job }: Job): boolean =>
  kind === 'burnin' && (started_at !== null || resume_job !== null);
