import { z } from 'zod';
import type { Job, StageOrder } from '../job/job.ts';
import { stageWrites } from '../job/named-plans.ts';
import { modeWrites, type ScanPlan, type Step } from './plan.ts';

/** Where a surface scan stands. It is committed before each step is launched, and again when it has been judged. */
export const checkpointSchema = z.object({
  /** Of the stage that it belongs to. Null before the first, and in release 0.1.0, which had one scan a job. */
  position: z.number().nullable().default(null),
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
  /** The capacity probe is due. It is no step of the plan, whose numbers stand. `doubt` is what its first try found. */
  probe: z
    .object({ doubt: z.object({ from: z.number(), to: z.number() }).nullable() })
    .nullable()
    .default(null),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;

export const FIRST_CHECKPOINT: Checkpoint = {
  position: null,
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
  probe: null,
};

/** From the clock, so that the number still goes up after the database is restored from a backup. */
export const nextLaunch = ({ launch }: Pick<Checkpoint, 'launch'>): number => Math.max(launch + 1, Date.now());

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
export function nextStep({ plan, checkpoint }: Scan): Step | undefined {
  const planned = plan.steps[checkpoint.step];
  if (!modeWrites(plan.mode)) return planned;
  if (checkpoint.clear_first) return { task: 'clear' };
  return checkpoint.probe && planned?.task !== 'clear' ? { task: 'probe' } : planned;
}

/** The position of the stage that has begun its steps from this checkpoint, or -1. */
export function positionOf({ position, step, launched }: Checkpoint, stages: StageOrder[]): number {
  return position ?? (step > 0 || launched ? stages.findIndex(stageWrites) : -1);
}

/** What the stage at this position goes on from. Only the count of launches passes from one stage to the next. */
export function checkpointFor(
  job: Pick<Job, 'run_id' | 'stages'>,
  position: number,
  saved = FIRST_CHECKPOINT,
): Checkpoint {
  if (positionOf(saved, job.stages) === position) return saved;
  const first = { ...FIRST_CHECKPOINT, position, launch: saved.launch };
  if (!job.stages.some((stage, index) => index === position && stageWrites(stage))) return first;
  // A later scan has data of its own, or what an earlier one left would pass for it.
  const owner = job.stages.findIndex(stageWrites) < position ? `${job.run_id}-${position}` : null;
  return { ...first, owner, probe: { doubt: null } };
}

/** A scan before its first step, which allows no bad block. */
export const unbegun = (plan: ScanPlan): Scan => ({
  plan,
  checkpoint: FIRST_CHECKPOINT,
  bad: [],
  unreadable: [],
  threshold: 0,
});
