import { z } from 'zod';
import { selfTestTypeSchema } from '../smart/report.ts';
import { policySchema, type StageName, surfaceModeSchema, type TestStage, testStageSchema } from './job.ts';

export const MAX_DRIVES_PER_START = 256;
export const MAX_NAME_LENGTH = 200;

const name = z.string().max(MAX_NAME_LENGTH);
const driveId = name.min(1);

const options = {
  operator: name.trim().default(''),
  erase_existing_data: z.boolean().default(false),
  run_short: z.boolean().default(true),
  run_long: z.boolean().default(true),
  run_surface: z.boolean().default(true),
  stage_order: z
    .array(testStageSchema)
    .refine((order) => new Set(order).size === order.length, 'name each stage once')
    .optional(),
  surface_mode: surfaceModeSchema.default('thorough'),
  policy: policySchema.default('new'),
  resume_job: z
    .int()
    .positive()
    .optional()
    .describe(
      'Continues this cancelled or unknown job of the drive. Its stages, mode and policy replace any given here.',
    ),
};
export type StartOptions = z.infer<z.ZodObject<typeof options>>;

const choosesATest = (start: StartOptions) =>
  start.resume_job || start.run_short || start.run_long || start.run_surface;
const NO_TEST = 'choose at least one of run_short, run_long and run_surface';

// Both are strict: a misspelt `run_surface` must not wipe a drive.
export const startRequestSchema = z
  .strictObject({
    drive_ids: z.array(driveId).min(1).max(MAX_DRIVES_PER_START),
    confirm_serials: z.array(name).max(MAX_DRIVES_PER_START).default([]),
    ...options,
  })
  .refine(choosesATest, NO_TEST)
  .refine(({ resume_job, drive_ids }) => !resume_job || drive_ids.length === 1, 'resume_job takes exactly one drive');
export type StartRequest = z.infer<typeof startRequestSchema>;

export const burnInInputSchema = z
  .strictObject({ drive_id: driveId, confirm_serial: name.optional(), ...options })
  .refine(choosesATest, NO_TEST);

export const selfTestInputSchema = z.strictObject({
  drive_id: driveId,
  type: selfTestTypeSchema,
  operator: options.operator,
});

/** The switches choose the stages. `stage_order` only orders them, and those that it leaves out come last. */
export function stagesOf(
  start: Pick<StartOptions, 'run_short' | 'run_long' | 'run_surface' | 'stage_order'>,
): StageName[] {
  const chosen: Record<TestStage, boolean> = {
    short_smart: start.run_short,
    long_smart: start.run_long,
    surface_validate: start.run_surface,
  };
  const order = new Set([...(start.stage_order ?? []), ...testStageSchema.options]);
  return ['precheck', ...[...order].filter((stage) => chosen[stage]), 'final_check'];
}
