import type { Job, Stage } from '../../domain/job/job.ts';
import { isCheck } from '../../domain/job/named-plans.ts';
import { hasBegun } from '../lib/stage-labels.ts';

/** A job that continues this stage's job takes it over as it is. The checks around the tests always run again. */
export const isKept = (stage: Stage): boolean =>
  !isCheck(stage) && (stage.state === 'passed' || stage.state === 'skipped');

/** It keeps the times that it had under the earlier job. */
export const isInherited = (stage: Stage, job: Job): boolean =>
  job.resume_job !== null && isKept(stage) && stage.finished_at !== null && stage.finished_at <= job.created_at;

// The jobs of a lineage have the same stages, at the same indexes. `earlier` is oldest first.
const firstWhere = (holds: (stage: Stage) => boolean) => (index: number, earlier: Job[]) =>
  earlier.find(({ stages }) => stages[index] && holds(stages[index]));

/** The earlier job under which an inherited stage ran. */
export const originOf = firstWhere(isKept);
export const beginnerOf = firstWhere(hasBegun);

/** A burn-in that has done something, by itself or under an earlier job. */
export const hasProgress = ({ kind, started_at, resume_job }: Job): boolean =>
  kind === 'burnin' && (started_at !== null || resume_job !== null);
