import type { Checkpoint } from './checkpoint.ts';
import { modeWrites, type ScanPlan } from './plan.ts';

/**
 * Where a new job takes up the scan of one that has ended. `runId` is the old job's. `holdsData`: the drive has
 * signatures, which the user agreed to erase. `mayErase`: the user agreed to erase whatever it holds now.
 */
export function continuedCheckpoint(
  plan: ScanPlan,
  checkpoint: Checkpoint,
  from: { runId: string; holdsData: boolean; mayErase: boolean },
): Checkpoint {
  const continued = {
    ...checkpoint,
    owner: checkpoint.owner ?? from.runId,
    launched: false,
    unclean_runs: 0,
    first_round: checkpoint.round,
    may_erase: from.mayErase,
  };
  if (!from.holdsData || !modeWrites(plan.mode)) return continued;
  return { ...passBegunAgain(plan, continued), clear_first: checkpoint.step > 0 };
}

/** Back to the start of the current pattern, or of the fill, on a drive that may hold anything. */
export function passBegunAgain({ steps }: ScanPlan, checkpoint: Checkpoint): Checkpoint {
  const start = steps.findLastIndex(
    (step, index) => index <= checkpoint.step && (step.task === 'sweep' || step.task === 'fill') && !step.segment.index,
  );
  return {
    ...checkpoint,
    step: Math.max(0, start),
    unclean_runs: 0,
    suspects: [],
    overlap_seen: false,
    begun_again: true,
    may_erase: false,
  };
}
