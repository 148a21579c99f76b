import { z } from 'zod';

export const errorSchema = z.object({
  error: z.object({
    code: z.string().describe('For programs, such as `no_such_drive` or `start_refused`.'),
    message: z.string().describe('The cause and the cure.'),
    fields: z
      .array(z.object({ field: z.string(), message: z.string() }))
      .optional()
      .describe('For invalid input: each field that was refused, and why.'),
    drives: z
      .array(z.object({ drive_id: z.string(), reason: z.string(), message: z.string() }))
      .optional()
      .describe('For a start: each drive that was refused, and why.'),
  }),
});
export type ErrorReply = z.infer<typeof errorSchema>;
