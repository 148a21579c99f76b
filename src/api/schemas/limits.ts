export const MAX_BODY_BYTES = 1024 * 1024;
export const MAX_LOCATION_LENGTH = 200;
export const MAX_NOTES_LENGTH = 4000;
export const DEFAULT_PAGE_SIZE = 100;
export const MAX_PAGE_SIZE = 1000;
/** In a job's detail. The surface map and the mapfile have them all. */
export const MAX_LISTED_BAD_BLOCKS = 1000;
export const MAX_STREAMS = 32;
export const MAX_TERMINALS = 4;
export const MAX_TERMINAL_CELLS_A_SIDE = 1000;
