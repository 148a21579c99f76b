export const MAX_DRIVES_PER_START = 256;
export const MAX_PLAN_STAGES = 32;
export const DEFAULT_SEEK_MINUTES = 30;
export const MAX_SEEK_MINUTES = 24 * 60;
