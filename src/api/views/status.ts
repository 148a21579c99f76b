import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { isStale } from '../../domain/drive/host-status.ts';
import { needsLogin } from '../../domain/settings/settings.ts';
import type { ViewContext } from '../../store/drive-view.ts';
import type { ApiDependencies, ApiHost } from '../dependencies.ts';
import type { HostState, Status } from '../schemas/status.ts';

export function hostState(host: ApiHost): HostState {
  const { ssh_host, max_parallel_burnins, stale_threshold_seconds } = host.settings.current();
  const status = host.status();
  return {
    id: host.id,
    name: ssh_host,
    ...status,
    stale: isStale(status, stale_threshold_seconds),
    max_parallel_burnins,
  };
}

export function viewContext({ hosts, settings }: ApiDependencies): ViewContext {
  const stale = hosts
    .list()
    .map(hostState)
    .filter(({ state, stale }) => stale || state === 'down');
  return { settings: settings.current(), staleHosts: new Set(stale.map(({ id }) => id)) };
}

/** The part of the status that is the same for every caller, and from one moment to the next. */
export function sharedStatus(deps: ApiDependencies): Omit<Status, 'role' | 'time'> {
  const settings = deps.settings.current();
  const host = deps.hosts.require(DEFAULT_HOST).status();
  return {
    version: deps.version,
    demo: deps.demo,
    login_required: needsLogin(settings),
    hosts: deps.hosts.inUse().map(hostState),
    host,
    host_name: settings.ssh_host,
    stale: isStale(host, settings.stale_threshold_seconds),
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
