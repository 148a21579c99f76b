import { blankAlert } from '../domain/alerts/alert.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { counted, formatDuration } from '../domain/format.ts';
import { type HostDependencies, pollMs } from '../jobs/dependencies.ts';
import { createLoop } from './loop.ts';

const ALERT_AFTER_MS = 10 * 60_000;

/** Audits each loss and return of a host, and alerts once for each that lasts. */
export function createHostWatch(dependencies: HostDependencies) {
  const { host, store, log } = dependencies;
  const { id: host_id, settings } = host;
  const title = host_id === DEFAULT_HOST ? 'The host' : `The host ${host_id}`;
  let isLost = false;

  function audit({ state, error }: { state: string; error: string | null }): void {
    const name = settings.current().ssh_host;
    if (state === 'down' && !isLost) {
      log.warn(`${title} can't be reached. ${error}`);
      store.audit.record('ssh_lost', `${name} can't be reached. ${error}`, { host_id });
      isLost = true;
    } else if (state === 'up' && isLost) {
      log.info(`${title} is back.`);
      store.audit.record('ssh_restored', `The connection to ${name} is back.`, { host_id });
      isLost = false;
    }
  }

  const changes: Parameters<typeof audit>[0][] = [];
  async function round(): Promise<void> {
    for (const change of changes.splice(0)) audit(change);
    const { state, since, error } = host.status();
    if (state !== 'down' || Date.now() - Date.parse(since) < ALERT_AFTER_MS) return;
    const waiting = `${counted(store.jobs.openInBrief(host_id).length, 'job')} will go on when it is back.`;
    const error_text = `${settings.current().ssh_host} has been unreachable for ${formatDuration(ALERT_AFTER_MS / 1000)}. ${error} ${waiting}`;
    const alert = blankAlert(`host-unreachable-${host_id}-${since}`);
    store.alerts.raise({ ...alert, event: 'host_unreachable', host_id, error_text });
  }

  const loop = createLoop({ log, purpose: 'watch the host', everyMs: () => pollMs(dependencies), round });
  host.onStatus((status) => {
    changes.push(status);
    loop.soon();
  });
  return loop;
}
