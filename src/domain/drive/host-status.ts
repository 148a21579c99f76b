import { z } from 'zod';

export const hostStatusSchema = z.object({
  state: z.enum(['not_set', 'connecting', 'up', 'down']),
  error: z.string().nullable().describe('The cause and the cure, unless the host is up.'),
  since: z.string().describe('When this state began.'),
  last_polled_at: z.string().nullable().describe('When the drives were last listed.'),
  changed_host_key: z
    .string()
    .nullable()
    .describe(
      "The fingerprint that the host now shows, where it isn't the pinned one. Saving it as `ssh_host_key` accepts it.",
    ),
});
export type HostStatus = z.infer<typeof hostStatusSchema>;

/** A host that was never polled gets the same grace, from when its state began. */
export function isStale({ state, last_polled_at, since }: HostStatus, thresholdSeconds: number): boolean {
  return state !== 'not_set' && (Date.now() - Date.parse(last_polled_at ?? since)) / 1000 > thresholdSeconds;
}

export const hostCheckSchema = z.object({
  ok: z.boolean(),
  error: z.string().nullable().describe('The first check that failed, with its cure.'),
  host_key: z.string().nullable().describe('The fingerprint that the host showed.'),
  checks: z.array(
    z.object({
      name: z.string(),
      state: z.enum(['ok', 'warning', 'failed']),
      text: z.string().describe('What was found and, unless it is ok, the cure.'),
    }),
  ),
});
export type HostCheck = z.infer<typeof hostCheckSchema>;
