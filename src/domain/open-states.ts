// Apart from the schemas, so that the dashboard can use it without loading zod.
import type { JobState } from './job.ts';

export const OPEN_STATES = ['queued', 'running', 'paused', 'interrupted'] as const;
export type OpenState = (typeof OPEN_STATES)[number];

export const isOpen = (state: JobState): state is OpenState => OPEN_STATES.some((open) => open === state);
