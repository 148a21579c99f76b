import { z } from 'zod';
import { planNameSchema, surfaceModeSchema, testStageSchema } from './job.ts';
import { DEFAULT_SEEK_MINUTES, MAX_PLAN_STAGES, MAX_SEEK_MINUTES } from './plan-limits.ts';

export { planNameSchema };
export type PlanName = z.infer<typeof planNameSchema>;

/** Strict, so that a misspelt option is never taken for its default. */
const stage = <Name extends string, Options extends z.ZodRawShape>(name: Name, options: Options) =>
  z.strictObject({ stage: z.literal(name), ...options });

const offset = z.int('expected a whole number of bytes').min(0).optional();

export const planStageSchema = z.discriminatedUnion(
  'stage',
  [
    stage('short_smart', {}),
    stage('conveyance_smart', {}),
    stage('long_smart', {}),
    stage('surface_validate', { mode: surfaceModeSchema.optional().meta({ default: 'thorough' }) }).describe(
      'Erases the drive.',
    ),
    stage('surface_read', {
      from_byte: offset.describe('The start of the drive, unless given.'),
      to_byte: offset.describe('The first byte that need not be read; the end of the drive, unless given.'),
    }).refine(({ from_byte = 0, to_byte = Infinity }) => from_byte < to_byte, 'to_byte must be above from_byte'),
    stage('seek_stress', {
      minutes: z.number().positive().max(MAX_SEEK_MINUTES).optional().meta({ default: DEFAULT_SEEK_MINUTES }),
    }),
  ],
  { error: `expected {"stage": NAME}, with one of ${testStageSchema.options.join(', ')}` },
);
export type PlanStage = z.infer<typeof planStageSchema>;

const stageListSchema = z
  .array(planStageSchema)
  .min(1, 'list at least one stage')
  .max(MAX_PLAN_STAGES, `list at most ${MAX_PLAN_STAGES} stages`);

/** zod says of a union only that it is invalid. */
const whatIsWrong: z.core.$ZodErrorMap = (issue) => {
  const ofList = issue.code === 'invalid_union' && Array.isArray(issue.input) ? issue.errors[1] : undefined;
  const { path: [index, option] = [], message = '' } = ofList?.find(({ path }) => !path.length) ?? ofList?.[0] ?? {};
  if (!message) return `expected one of ${planNameSchema.options.join(', ')}, or a list of stages`;
  if (typeof index !== 'number') return message;
  return `stage ${index + 1}${option && option !== 'stage' ? `, ${String(option)}` : ''}: ${message}`;
};

export const planSchema = z.union([planNameSchema, stageListSchema], { error: whatIsWrong });
export type Plan = z.infer<typeof planSchema>;

/** `GET plans` gives an array of these. */
export const namedPlanSchema = z.object({
  name: planNameSchema,
  title: z.string(),
  description: z.string(),
  writes: z.boolean().describe('Whether it erases the drive.'),
  stages: z.array(planStageSchema).describe('A start takes this list as its `plan` too.'),
});
export type NamedPlan = z.infer<typeof namedPlanSchema>;
