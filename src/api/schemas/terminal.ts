import { z } from 'zod';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { MAX_TERMINAL_CELLS_A_SIDE } from './constants.ts';
import { nameSchema, querySchema, wholeNumber } from './query.ts';

const cells = z.number().int().min(1).max(MAX_TERMINAL_CELLS_A_SIDE);

/** The query of `/ws/terminal`. */
export const terminalQuerySchema = querySchema({
  host_id: nameSchema.default(DEFAULT_HOST).describe('The host to open the shell on.'),
  cols: wholeNumber(1, MAX_TERMINAL_CELLS_A_SIDE).default(80),
  rows: wholeNumber(1, MAX_TERMINAL_CELLS_A_SIDE).default(24),
});

/** The one text frame that a client may send. */
export const resizeSchema = z.object({ type: z.literal('resize'), cols: cells, rows: cells });
export type Resize = z.infer<typeof resizeSchema>;
