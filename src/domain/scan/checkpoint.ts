import { z } from 'zod';
import type { ScanPlan, Step } from './plan.ts';

/** Where a surface scan stands. It is committed before each step is launched, and again when it has been judged. */
export const checkpointSchema = z.object({
  /** The index of the first step of the plan that isn't proven. */
  step: z.number(),
  /** The number of the latest launch on the host, and whether its result is still to be read. */
  launch: z.number(),
  launched: z.boolean(),
  /** How often this step has ended unclean. */
  unclean_runs: z.number(),
  /** Byte offsets to try again before the step is run again. */
  suspects: z.array(z.number()),
  /** How often this pattern has been begun again over its stamps, and whether one was found overwritten. */
  round: z.number(),
  overlap_seen: z.boolean(),
  /** The round at which this job took the pattern over. Those before it don't count against it. */
  first_round: z.number().default(0),
  /** The run id in the stamps, the tail and the fill, where that is an earlier job's. */
  owner: z.string().nullable().default(null),
  /** Signatures are to be cleared before `step`. */
  clear_first: z.boolean().default(false),
  /** This pass began again over someone's data, so what lies ahead of it is not the scan's own. */
  begun_again: z.boolean().default(false),
  /** If the next reading of the marks finds them gone, the pass begins again. It holds for that one reading. */
  may_erase: z.boolean().default(false),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

export const FIRST_CHECKPOINT: Checkpoint = {
  step: 0,
  launch: 0,
  launched: false,
  unclean_runs: 0,
  suspects: [],
  round: 0,
  overlap_seen: false,
  first_round: 0,
  owner: null,
  clear_first: false,
  begun_again: false,
  may_erase: false,
};

/** From the clock, so that the number still goes up after the database is restored from a backup. */
export const nextLaunch = ({ launch }: Checkpoint): number => Math.max(launch + 1, Date.now());

/** All that the rules of a scan go by. */
export interface Scan {
  plan: ScanPlan;
  checkpoint: Checkpoint;
  /** Byte offsets of the bad blocks that are confirmed. */
  bad: number[];
  /** Those of them that could not be read. */
  unreadable: number[];
  threshold: number;
}

/** Undefined once every step is proven. */
export const nextStep = ({ plan, checkpoint }: Scan): Step | undefined =>
  checkpoint.clear_first ? { task: 'clear' } : plan.steps[checkpoint.step];

/** A scan before its first step, which allows no bad block. */
export const unbegun = (plan: ScanPlan): Scan => ({
  plan,
  checkpoint: FIRST_CHECKPOINT,
  bad: [],
  unreadable: [],
  threshold: 0,
});
