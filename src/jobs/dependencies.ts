import type { Logger } from 'pino';
import type { Host } from '../host/host.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';

export interface JobDependencies {
  store: Store;
  settings: LiveSettings;
  host: Host;
  log: Logger;
}

export const pollMs = ({ settings }: Pick<JobDependencies, 'settings'>): number =>
  settings.current().poll_interval_seconds * 1000;
