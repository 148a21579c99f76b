import type { LimitFunction } from 'p-limit';
import type { Logger } from 'pino';
import type { Host } from '../host/host.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';
import type { Attempts } from './attempts.ts';
import type { Tenancy } from './tenancy.ts';
import type { Workflows } from './workflows.ts';

export interface JobDependencies {
  store: Store;
  settings: LiveSettings;
  host: Host;
  log: Logger;
}

/** What the activities, the monitor and the API's commands share. */
export interface Engine extends JobDependencies {
  workflows: Workflows;
  tenancy: Tenancy;
  attempts: Attempts;
  oneStartAtATime: LimitFunction;
}

export const pollMs = ({ settings }: Pick<JobDependencies, 'settings'>): number =>
  settings.current().poll_interval_seconds * 1000;
