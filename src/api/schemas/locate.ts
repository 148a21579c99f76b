import { z } from 'zod';
import { actionSchema } from './action.ts';

export const locateRequestSchema = actionSchema.extend({ on: z.boolean({ error: 'expected true or false' }) });

export const locateReplySchema = z.object({
  on: z.boolean(),
  way: z.string().describe('What set the light: `sysfs`, `sg_ses`, `ledctl`, `sesutil` or `truenas`.'),
});
export type LocateReply = z.infer<typeof locateReplySchema>;
