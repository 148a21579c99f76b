import type { JobKind, StageName, StageOrder, SurfaceMode } from '../../domain/job/job.ts';
import { stageWrites } from '../../domain/job/named-plans.ts';
import { type StartOptions, stagesOf } from '../../domain/job/start.ts';
import type { RescueRequest } from '../../domain/rescue/start.ts';
import type { SelfTestType } from '../../domain/smart/report.ts';
import type { Store } from '../../store/store.ts';

/** What is asked for, however it was asked. */
export interface Order extends Pick<StartOptions, 'operator' | 'erase_existing_data' | 'policy' | 'resume_job'> {
  kind: JobKind;
  stages: StageOrder[];
  surface_mode: SurfaceMode;
  serials: string[];
  schedule_id?: string;
  rescue?: RescueRequest;
}

/** A start that continues a job has that job's options, and its own consent. */
export function burnInOrder(store: Store, start: StartOptions, serials: string[]): Order {
  const planned = stagesOf(start);
  const mode = planned.find(stageWrites)?.options.mode ?? start.surface_mode ?? 'thorough';
  const own: Order = { ...start, kind: 'burnin', stages: planned, surface_mode: mode, serials };
  const earlier = start.resume_job && store.jobs.get(start.resume_job);
  if (!earlier) return own;
  const { surface_mode, policy, stages } = earlier;
  return { ...own, surface_mode, policy, stages };
}

/** With no consent to write to the job's own drive. */
const oneStage = (kind: JobKind, stage_name: StageName, operator: string): Order => ({
  kind,
  stages: [{ stage_name, options: {} }],
  serials: [],
  operator,
  erase_existing_data: false,
  surface_mode: 'thorough',
  policy: 'used',
});

export const selfTestOrder = (type: SelfTestType, operator: string): Order =>
  oneStage('self_test', `${type}_smart`, operator);

export const rescueOrder = (rescue: RescueRequest): Order => ({
  ...oneStage('rescue', 'rescue', rescue.operator),
  rescue,
});
