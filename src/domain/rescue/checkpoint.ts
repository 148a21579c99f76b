import { z } from 'zod';
import { confirmationSchema } from '../drive/guard.ts';
import { FILLS } from './limits.ts';
import { cursorSchema, FIRST_CURSOR } from './next-work.ts';

/** What was asked for. It never changes. */
export const rescueTermsSchema = z.object({
  sector_bytes: z.number(),
  retries: z.number(),
  fill: z.enum(FILLS),
  /** It continues a mapfile, so nothing on the target is cleared. */
  continues: z.boolean(),
  /** The job's own confirmation is that of the source, and allows no write. */
  target: confirmationSchema.nullable(),
  image: z.object({ path: z.string(), identity: z.string() }).nullable(),
});
export type RescueTerms = z.infer<typeof rescueTermsSchema>;

const sumSchema = z.object({ from: z.number(), to: z.number(), sum: z.string() });
/** What a range of the target held. */
export type Sum = z.infer<typeof sumSchema>;

/** Committed before each step is launched, and with the map when that has been judged. */
export const rescueCheckpointSchema = z.object({
  cursor: cursorSchema,
  launch: z.number(),
  launched: z.boolean(),
  /** The ends of the target and of its partitions, as the last step left them. None before the first. */
  edges: z.array(sumSchema),
  /** Samples of the finished ranges. */
  spots: z.array(sumSchema),
  /** Since the edges were read, a step may have written and not told of it. */
  lost: z.boolean(),
  /** The read at which the source last stopped answering. */
  dropped_at: z.number().nullable(),
  unclean_runs: z.number(),
  bytes_per_second: z.number().nullable(),
});
export type RescueCheckpoint = z.infer<typeof rescueCheckpointSchema>;

export const FIRST_RESCUE_CHECKPOINT: RescueCheckpoint = {
  cursor: FIRST_CURSOR,
  launch: 0,
  launched: false,
  edges: [],
  spots: [],
  lost: false,
  dropped_at: null,
  unclean_runs: 0,
  bytes_per_second: null,
};
