import type { HostStatus } from '../../domain/drive/host-status.ts';
import { needsLogin, type Settings } from '../../domain/settings/settings.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { Status } from '../schemas/status.ts';

/** A host that was never polled gets the same grace, from when its state began. */
export function isStale({ state, last_polled_at, since }: HostStatus, settings: Settings): boolean {
  const ageSeconds = (Date.now() - Date.parse(last_polled_at ?? since)) / 1000;
  return state !== 'not_set' && ageSeconds > settings.stale_threshold_seconds;
}

/** The part of the status that is the same for every caller, and from one moment to the next. */
export function sharedStatus(deps: ApiDependencies): Omit<Status, 'role' | 'time'> {
  const settings = deps.settings.current();
  const host = deps.host.status();
  return {
    version: deps.version,
    demo: deps.demo,
    login_required: needsLogin(settings),
    host,
    host_name: settings.ssh_host,
    stale: isStale(host, settings),
    max_parallel_burnins: settings.max_parallel_burnins,
    app_url: settings.app_url,
    temporal_ui_url: deps.temporalUiUrl,
  };
}

export const statusFor = (role: Status['role'], shared: ReturnType<typeof sharedStatus>): Status => ({
  ...shared,
  role,
  time: new Date().toISOString(),
});
