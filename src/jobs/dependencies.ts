import type { Logger } from 'pino';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';
import type { Attempts } from './attempts.ts';
import type { Hosts, KnownHost } from './hosts/hosts.ts';
import type { Tenancy } from './runs/tenancy.ts';
import type { Workflows } from './runs/workflows.ts';
import type { Locks } from './start/locks.ts';

export interface JobDependencies {
  store: Store;
  settings: LiveSettings;
  hosts: Hosts;
  log: Logger;
}

/** For work on one host. */
export interface HostDependencies extends JobDependencies {
  host: KnownHost;
}

/** What the activities, the monitor and the API's commands share. */
export interface Engine extends JobDependencies {
  workflows: Workflows;
  tenancy: Tenancy;
  attempts: Attempts;
  /** By workflow id, and by host, which keeps the order of its queue. A start on one host never waits for another's. */
  oneStartAtATime: Locks;
}

export const pollMs = ({ settings }: Pick<JobDependencies, 'settings'>): number =>
  settings.current().poll_interval_seconds * 1000;
