import type { Drive } from '../../domain/drive/drive.ts';
import { formatDuration } from '../../domain/format.ts';
import type { Policy, SurfaceMode, TestStage } from '../../domain/job/job.ts';
import { expectedSeconds } from '../../domain/job/progress.ts';

export interface Plan {
  order: TestStage[];
  chosen: Record<TestStage, boolean>;
  surface_mode: SurfaceMode;
  policy: Policy;
}

export const DEFAULT_PLAN: Plan = {
  order: ['short_smart', 'long_smart', 'surface_validate'],
  chosen: { short_smart: true, long_smart: true, surface_validate: true },
  surface_mode: 'thorough',
  policy: 'new',
};

export const chosenStages = ({ order, chosen }: Plan): TestStage[] => order.filter((stage) => chosen[stage]);

export const secondsFor = (drive: Drive, stages: TestStage[], surface_mode: SurfaceMode): number =>
  stages.reduce((sum, stage) => sum + expectedSeconds(stage, { ...drive, surface_mode }), 0);

/** For the slowest of the drives. */
export const durationOf = (drives: Drive[], stages: TestStage[], mode: SurfaceMode): string =>
  formatDuration(Math.max(0, ...drives.map((drive) => secondsFor(drive, stages, mode))));
