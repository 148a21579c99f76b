// Apart from the schemas, so that the dashboard and the workflows can use it without loading zod.
import type { StageName } from './job.ts';

export const STAGE_TITLES: Record<StageName, string> = {
  precheck: 'Precheck',
  short_smart: 'Short self-test',
  conveyance_smart: 'Conveyance self-test',
  long_smart: 'Long self-test',
  surface_validate: 'Surface scan',
  surface_read: 'Surface read',
  seek_stress: 'Seek stress',
  final_check: 'Final check',
  rescue: 'Rescue',
};
