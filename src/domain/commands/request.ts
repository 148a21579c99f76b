import { z } from 'zod';
import { operatorSchema } from '../audit.ts';
import { COMMAND_NAMES, type CommandName, MAX_LOG_PAGES, MAX_READ_BYTES, PAGE_BYTES } from './limits.ts';

const SMALLEST_SECTOR = 512;

function whole(min: number, max: number, why = '') {
  const error = `expected a whole number from ${min}${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ' up'}${why}`;
  return z.int({ error }).min(min, error).max(max, error);
}

const command = <Name extends CommandName, Shape extends z.ZodRawShape>(name: Name, shape: Shape) =>
  z.strictObject({
    command: z.literal(name),
    ...shape,
    operator: operatorSchema,
  });

/** The body of `POST drives/{id}/commands`. Beside the operator it holds only a name from the list, and numbers. */
export const commandRequestSchema = z.discriminatedUnion(
  'command',
  [
    command('identify', {}),
    command('inquiry', {}),
    command('read_capacity', {}),
    command('smart_data', {}),
    command('read_log', {
      address: whole(0, 0xff).describe('Only logs that a read leaves as they are. 0 lists those that the drive has.'),
      pages: whole(1, MAX_LOG_PAGES)
        .default(1)
        .describe(`Of ${PAGE_BYTES} bytes, from the first. A log may have fewer.`),
    }),
    command('read_sectors', {
      lba: whole(0, Number.MAX_SAFE_INTEGER).describe("The first, in the drive's `sector_bytes`."),
      count: whole(1, MAX_READ_BYTES / SMALLEST_SECTOR, ', as a read is at most 1 MiB')
        .default(1)
        .describe('At most 1 MiB of them.'),
    }),
  ],
  { error: `expected a "command", which is one of ${COMMAND_NAMES.join(', ')}` },
);
export type CommandRequest = z.infer<typeof commandRequestSchema>;
export type RequestOf<Name extends CommandName> = Extract<CommandRequest, { command: Name }>;
