// Apart from the schemas, so that the dashboard can use them without loading zod.
export const MAX_MAPFILE_CHARACTERS = 8 * 1024 * 1024;
export const MAX_MAPFILE_LINES = 250_000;
export const MAX_RETRIES = 100;
/** A sudo that logs subcommands takes 4096 bytes for a step's whole command line. */
export const MAX_IMAGE_PATH_BYTES = 500;

export const FILLS = ['zeros', 'marker', 'none'] as const;
export type Fill = (typeof FILLS)[number];
