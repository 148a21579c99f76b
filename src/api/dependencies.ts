import type { Logger } from 'pino';
import type { HostControl } from '../domain/drive/host-control.ts';
import type { HostCheck } from '../domain/drive/host-status.ts';
import type { Control } from '../domain/job/control.ts';
import type { ScheduleControl } from '../domain/job/schedule.ts';
import type { Settings } from '../domain/settings/settings.ts';
import type { Host } from '../host/host.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';

type ChannelTest = (settings: Settings) => Promise<{ ok: boolean; error: string | null }>;

export type ApiHost = Pick<Host, 'id' | 'status' | 'openTerminal' | 'locate' | 'drives' | 'command'> & {
  settings: LiveSettings;
};

export interface ApiDependencies {
  store: Store;
  settings: LiveSettings;
  control: Control;
  /** `list` has `default`, set or not, and `inUse` those that are set. `require` throws a `Refusal`. */
  hosts: { list(): ApiHost[]; inUse(): ApiHost[]; require(id: string): ApiHost };
  hostControl: HostControl;
  schedules: ScheduleControl;
  checkHost(settings: Settings): Promise<HostCheck>;
  testSmtp: ChannelTest;
  testWebhook: ChannelTest;
  /** Whether Temporal answers and the worker runs. One that throws or takes over two seconds counts as both down. */
  probe(): Promise<{ temporal: boolean; worker: boolean }>;
  version: string;
  demo: boolean;
  /** Temporal Web's address, with no path. */
  temporalUiUrl: string | null;
  /** The built dashboard: index.html and assets/. */
  pagesDir: string;
  log: Logger;
}
