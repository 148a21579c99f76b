// Apart from the schemas, so that the dashboard can use them without loading zod.
export const MAX_BODY_BYTES = 1024 * 1024;
/** Room for a mapfile and a domain. */
export const MAX_RESCUE_BODY_BYTES = 20 * 1024 * 1024;
export const MAX_LOCATION_LENGTH = 200;
export const MAX_NOTES_LENGTH = 4000;
export const DEFAULT_PAGE_SIZE = 100;
export const MAX_PAGE_SIZE = 1000;
/** In a job's detail. The surface map and the mapfile have them all. */
export const MAX_LISTED_BAD_BLOCKS = 1000;
export const MAX_STREAMS = 32;
export const MAX_TERMINALS = 4;
export const MAX_TERMINAL_CELLS_A_SIDE = 1000;

/** Each comes with a sentence as its reason. If the handshake itself is refused, a plain GET of the path says why. */
export const TERMINAL_CLOSE = { shellEnded: 1000, badFrame: 1008, hostError: 1011, tooMany: 1013 } as const;
