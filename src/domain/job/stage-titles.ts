// Apart from the schemas, so that the dashboard and the workflows can use it without loading zod.
import type { StageName } from './job.ts';

export const STAGE_TITLES: Record<StageName, string> = {
  precheck: 'Precheck',
  short_smart: 'Short self-test',
  long_smart: 'Long self-test',
  surface_validate: 'Surface scan',
  final_check: 'Final check',
};
