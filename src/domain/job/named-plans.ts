// Apart from the schemas, so that the dashboard and the workflows can use it without loading zod.
import type { Stage, StageOrder } from './job.ts';
import type { NamedPlan, Plan, PlanName, PlanStage } from './plan.ts';
import { DEFAULT_SEEK_MINUTES } from './plan-limits.ts';

const short: PlanStage = { stage: 'short_smart' };
const long: PlanStage = { stage: 'long_smart' };
const thorough: PlanStage = { stage: 'surface_validate', mode: 'thorough' };

const PLANS: Record<PlanName, Omit<NamedPlan, 'name' | 'writes'>> = {
  standard: {
    title: 'Standard',
    description: 'The short and long self-tests, then the thorough scan.',
    stages: [short, long, thorough],
  },
  classic: {
    title: 'Classic',
    description: 'The short, conveyance and long self-tests, the thorough scan, and the long self-test again.',
    stages: [short, { stage: 'conveyance_smart' }, long, thorough, long],
  },
  express: {
    title: 'Express',
    description: 'The short self-test, then the fast scan.',
    stages: [short, { stage: 'surface_validate', mode: 'fast' }],
  },
  read_only: {
    title: 'Read-only',
    description: 'The short self-test, a read of every byte, and the long self-test. It writes nothing.',
    stages: [short, { stage: 'surface_read' }, long],
  },
};

export const listOf = (plan: Plan): PlanStage[] => (typeof plan === 'string' ? PLANS[plan].stages : plan);

/** With its defaults filled in. */
export function toStage({ stage, ...options }: PlanStage): StageOrder {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  if (stage === 'surface_validate') return { stage_name: stage, options: { mode: 'thorough', ...given } };
  if (stage === 'seek_stress') return { stage_name: stage, options: { minutes: DEFAULT_SEEK_MINUTES, ...given } };
  return { stage_name: stage, options: given };
}

type Named = Pick<Stage, 'stage_name'>;

/** The one stage that writes to a drive. */
export const stageWrites = ({ stage_name }: Named): boolean => stage_name === 'surface_validate';
export const isCheck = ({ stage_name }: Named): boolean => stage_name === 'precheck' || stage_name === 'final_check';
/** The host reads or writes the drive, in steps, where in a self-test the drive does the work. */
export const runsSteps = (stage: Named): boolean => !isCheck(stage) && !stage.stage_name.endsWith('_smart');

export const planWrites = (plan: Plan): boolean => listOf(plan).map(toStage).some(stageWrites);

export const NAMED_PLANS: NamedPlan[] = (Object.keys(PLANS) as PlanName[]).map((name) => ({
  name,
  ...PLANS[name],
  writes: planWrites(name),
}));

const keyOf = (stages: StageOrder[]) => JSON.stringify(stages.map(({ stage_name, options }) => [stage_name, options]));
const NAMES = new Map(NAMED_PLANS.map(({ name, stages }) => [keyOf(stages.map(toStage)), name]));

/** The named plan that has these very tests, however they were asked for. */
export const planNameOf = (stages: StageOrder[]): PlanName | null =>
  NAMES.get(keyOf(stages.filter((stage) => !isCheck(stage)))) ?? null;
