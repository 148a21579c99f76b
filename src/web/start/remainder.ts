import type { Job, Stage } from '../../domain/job/job.ts';
import { runsSteps, stageWrites } from '../../domain/job/named-plans.ts';
import { isKept } from '../job/lineage.ts';
import { passesOf } from '../lib/stage-labels.ts';

/** An ended job's stages as a job that continues it would find them. `erasesData` sends a scan back to its pass's start. */
export function remainderOf({ stages }: Job, erasesData: boolean): Stage[] {
  return stages.map((stage) => {
    if (isKept(stage)) return stage;
    const reached = runsSteps(stage) ? stage.percent : 0;
    const lost = erasesData && stageWrites(stage) ? reached % (100 / passesOf(stage)) : 0;
    return { ...stage, state: 'pending', percent: reached - lost };
  });
}
