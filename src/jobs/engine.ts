import type { LimitFunction } from 'p-limit';
import type { Attempts } from './attempts.ts';
import type { JobDependencies } from './dependencies.ts';
import type { Workflows } from './temporal.ts';

/** What the activities, the monitor and the API's commands share. */
export interface Engine extends JobDependencies {
  workflows: Workflows;
  attempts: Attempts;
  oneStartAtATime: LimitFunction;
}
