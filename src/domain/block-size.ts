/** Bad blocks are counted in this size, whatever size a tool used. */
export const BLOCK_BYTES = 4096;
