import type { Job, Stage } from '../../domain/job/job.ts';
import { SWEEPS } from '../../domain/job/progress.ts';
import { isKept } from '../job/lineage.ts';

/** An ended job's stages as a job that continues it would find them. `erasesData` sends the scan back to its pass's start. */
export function remainderOf({ stages, surface_mode }: Job, erasesData: boolean): Stage[] {
  // A pass is a write and a read.
  const pass = 200 / SWEEPS[surface_mode];
  return stages.map((stage) => {
    if (isKept(stage)) return stage;
    const reached = stage.stage_name === 'surface_validate' ? stage.percent : 0;
    return { ...stage, state: 'pending', percent: erasesData ? reached - (reached % pass) : reached };
  });
}
