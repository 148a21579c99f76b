import { z } from 'zod';

export const badBlockSchema = z.object({
  offset: z.number(),
  kind: z
    .enum(['unreadable', 'unwritable', 'corrupt', 'misplaced'])
    .describe('`misplaced`: it holds the data of another address.'),
});
export type BadBlock = z.infer<typeof badBlockSchema>;

export const segmentSchema = z.object({
  offset: z.number(),
  length: z.number(),
  verified: z.boolean().describe('Whether every write and read that the mode calls for has been made here.'),
  bytes_per_second: z.number().nullable().describe("The best of a thorough scan's runs, or a fast scan's latest."),
  slow: z.boolean(),
});
export type Segment = z.infer<typeof segmentSchema>;

export const slowReadSchema = z.object({ offset: z.number(), milliseconds: z.number() });
export type SlowRead = z.infer<typeof slowReadSchema>;

export const surfaceMapSchema = z.object({
  segments: z.array(segmentSchema).describe('Those scanned so far, by offset.'),
  bad_blocks: z.array(badBlockSchema),
  slow_reads: z.array(slowReadSchema),
});
export type SurfaceMap = z.infer<typeof surfaceMapSchema>;

export const peersSchema = z.object({
  count: z.number().describe('The other scans of the same model, size and mode.'),
  segments: z
    .array(z.object({ offset: z.number(), bytes_per_second: z.number() }))
    .describe('Their median speed, wherever at least two of them have one.'),
});
export type Peers = z.infer<typeof peersSchema>;

/** `GET burnin/{id}/surface`. */
export const surfaceSchema = surfaceMapSchema.extend({ peers: peersSchema });
export type Surface = z.infer<typeof surfaceSchema>;
