// Apart from the schemas, so that the command line can show its help without loading zod.
export const COMMAND_NAMES = [
  'identify',
  'inquiry',
  'read_capacity',
  'smart_data',
  'read_log',
  'read_sectors',
] as const;
export type CommandName = (typeof COMMAND_NAMES)[number];

export const MAX_READ_BYTES = 1024 * 1024;
export const PAGE_BYTES = 512;
export const MAX_LOG_PAGES = 64;
