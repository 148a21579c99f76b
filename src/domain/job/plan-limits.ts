export const MAX_PLAN_STAGES = 32;
export const DEFAULT_SEEK_MINUTES = 30;
export const MAX_SEEK_MINUTES = 24 * 60;
