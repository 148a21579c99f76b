// Apart from the schemas, so that the dashboard and the workflows can use it without loading zod.
export const OPEN_STATES = ['queued', 'running', 'paused', 'interrupted'] as const;
export type OpenState = (typeof OPEN_STATES)[number];

export const JOB_STATES = [...OPEN_STATES, 'passed', 'cancelled', 'failed', 'unknown', 'completed'] as const;
export type JobState = (typeof JOB_STATES)[number];

export const isOpen = (state: JobState): state is OpenState => OPEN_STATES.some((open) => open === state);

/** Only such a job can be continued. */
export const endedUnjudged = (state: JobState): boolean => state === 'cancelled' || state === 'unknown';
