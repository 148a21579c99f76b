import { z } from 'zod';
import { selfTestTypeSchema } from '../smart/report.ts';
import { policySchema, type StageOrder, surfaceModeSchema, testStageSchema } from './job.ts';
import { listOf, toStage } from './named-plans.ts';
import { type PlanStage, planSchema } from './plan.ts';
import { MAX_DRIVES_PER_START } from './plan-limits.ts';

export const MAX_NAME_LENGTH = 200;

const name = z.string().max(MAX_NAME_LENGTH);
const driveId = name.min(1);

const switchableSchema = testStageSchema.extract(['short_smart', 'long_smart', 'surface_validate']);
const onByDefault = z.boolean().optional().meta({ default: true });

/** The short way to say a plan. Their defaults are applied late, so that one that is given beside `plan` shows. */
const switches = {
  run_short: onByDefault,
  run_long: onByDefault,
  run_surface: onByDefault,
  stage_order: z
    .array(switchableSchema)
    .refine((order) => new Set(order).size === order.length, 'name each stage once')
    .nullish()
    .transform((order) => order ?? undefined)
    .optional(),
  surface_mode: surfaceModeSchema.optional().meta({ default: 'thorough' }),
};

const options = {
  operator: name.trim().default('').describe('A name for the history and the audit log.'),
  erase_existing_data: z
    .boolean()
    .default(false)
    .describe('Needed to write to a drive whose `availability` is `has_data`.'),
  plan: planSchema
    .optional()
    .describe('A name from `GET plans`, or a list of stages. It takes the place of the switches that follow.'),
  ...switches,
  policy: policySchema
    .default('new')
    .describe("`used` lets a second-hand drive pass with old damage that doesn't grow."),
  resume_job: z
    .int()
    .positive()
    .optional()
    .describe(
      'Continues this cancelled or unknown job of the drive. Its stages, mode and policy replace any given here.',
    ),
};
export type StartOptions = z.infer<z.ZodObject<typeof options>>;

function checkChoice(start: StartOptions, context: z.RefinementCtx): void {
  const rivals = [...Object.keys(switches), 'resume_job'].filter((key) => Reflect.get(start, key) !== undefined);
  if (start.plan && rivals.length > 0) {
    const message = `it says all that is run, so give either it or ${rivals.join(' and ')}, not both`;
    context.addIssue({ code: 'custom', path: ['plan'], message });
  }
  if (!start.plan && !start.resume_job && switchedOn(start).length === 0)
    context.addIssue({ code: 'custom', message: 'choose at least one of run_short, run_long and run_surface' });
}

// Both are strict: a misspelt `run_surface` must not wipe a drive.
export const startRequestSchema = z
  .strictObject({
    drive_ids: z
      .array(driveId)
      .min(1)
      .max(MAX_DRIVES_PER_START)
      .describe('Each by its id or serial. A device name will do only if the plan writes nothing.'),
    confirm_serials: z
      .array(name)
      .max(MAX_DRIVES_PER_START)
      .default([])
      .describe("Each drive's serial. A plan that writes needs them."),
    ...options,
  })
  .superRefine(checkChoice)
  .refine(({ resume_job, drive_ids }) => !resume_job || drive_ids.length === 1, 'resume_job takes exactly one drive');
export type StartRequest = z.infer<typeof startRequestSchema>;

export const burnInInputSchema = z
  .strictObject({ drive_id: driveId, confirm_serial: name.optional(), ...options })
  .superRefine(checkChoice);

export const selfTestInputSchema = z.strictObject({
  drive_id: driveId,
  type: selfTestTypeSchema,
  operator: options.operator,
});

type Choice = Pick<StartOptions, 'plan' | keyof typeof switches>;

/** The switches choose the stages. `stage_order` only orders them, and those that it leaves out come last. */
function switchedOn(start: Choice): PlanStage[] {
  const chosen = { short_smart: start.run_short, long_smart: start.run_long, surface_validate: start.run_surface };
  return [...new Set([...(start.stage_order ?? []), ...switchableSchema.options])]
    .filter((stage) => chosen[stage] !== false)
    .map((stage) => (stage === 'surface_validate' ? { stage, mode: start.surface_mode } : { stage }));
}

/** Every plan runs between the two checks. */
export const stagesOf = (start: Choice): StageOrder[] => [
  { stage_name: 'precheck', options: {} },
  ...listOf(start.plan ?? switchedOn(start)).map(toStage),
  { stage_name: 'final_check', options: {} },
];
