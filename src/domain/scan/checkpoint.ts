import { z } from 'zod';
import type { ScanPlan } from './plan.ts';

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

/** A scan before its first step, which allows no bad block. */
export const unbegun = (plan: ScanPlan): Scan => ({
  plan,
  checkpoint: FIRST_CHECKPOINT,
  bad: [],
  unreadable: [],
  threshold: 0,
});
