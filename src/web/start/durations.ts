import type { Drive } from '../../domain/drive/drive.ts';
import { formatDuration } from '../../domain/format.ts';
import { listOf, toStage } from '../../domain/job/named-plans.ts';
import type { Plan } from '../../domain/job/plan.ts';
import { expectedSeconds } from '../../domain/job/progress.ts';

export const secondsFor = (drive: Drive, plan: Plan): number =>
  listOf(plan).reduce((sum, stage) => sum + expectedSeconds(toStage(stage), drive), 0);

/** For the slowest of the drives. */
export const durationOf = (drives: Drive[], plan: Plan): string =>
  formatDuration(Math.max(0, ...drives.map((drive) => secondsFor(drive, plan))));
