import type { Alert } from '../../domain/alerts/alert.ts';
import { driveList } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { Role } from '../schemas/status.ts';
import { sharedStatus, statusFor } from '../views/status.ts';
import { createMailbox, type Mailbox } from './mailbox.ts';

const TICK_MS = 1000;
const TICKS_A_PING = 15;

/** Works out each update once for all clients, at most once a tick, and does nothing while there are none. */
export function createBroadcast(deps: ApiDependencies) {
  const { store, settings, log } = deps;
  const clients = new Map<Mailbox, Role>();
  let timer: NodeJS.Timeout | undefined;
  let ticks = 0;
  let storeChanged = false;
  let alerts: Alert[] = [];
  let sent = { drives: '', status: '' };

  // The store's events fire inside its transactions, so these only take note.
  const onChange = () => {
    storeChanged = true;
  };
  const onAlert = (alert: Alert) => alerts.push(alert);

  const drivesJson = () => JSON.stringify(driveList(store, settings.current()));
  const updateFor = (role: Role, drives: string) =>
    `{"drives":${drives},"status":${JSON.stringify(statusFor(role, sharedStatus(deps)))}}`;

  function tick(): void {
    // The host's state and staleness change without a write to the store.
    const now = { drives: storeChanged ? drivesJson() : sent.drives, status: JSON.stringify(sharedStatus(deps)) };
    const isNews = now.drives !== sent.drives || now.status !== sent.status;
    const alertsJson = alerts.map((alert) => JSON.stringify(alert));
    [sent, storeChanged, alerts] = [now, false, []];
    ticks += 1;
    for (const [mailbox, role] of clients) {
      if (isNews) mailbox.putUpdate(updateFor(role, now.drives));
      for (const alert of alertsJson) mailbox.putAlert(alert);
      if (ticks % TICKS_A_PING === 0) mailbox.ping();
    }
  }

  function start(): void {
    store.events.on('change', onChange).on('alert', onAlert);
    timer = setInterval(() => {
      try {
        tick();
      } catch (err) {
        log.error({ err }, 'A live update failed');
      }
    }, TICK_MS).unref();
  }

  return {
    clientCount: () => clients.size,

    /** The mailbox begins with a snapshot. */
    join(role: Role): Mailbox {
      const drives = drivesJson();
      const mailbox = createMailbox();
      mailbox.putUpdate(updateFor(role, drives));
      if (clients.size === 0) {
        sent = { drives, status: JSON.stringify(sharedStatus(deps)) };
        start();
      } else if (drives !== sent.drives) {
        // Clients now hold different lists, so the next tick sends one whatever it is.
        [sent.drives, storeChanged] = ['', true];
      }
      clients.set(mailbox, role);
      return mailbox;
    },

    leave(mailbox: Mailbox): void {
      mailbox.close();
      clients.delete(mailbox);
      if (clients.size > 0) return;
      clearInterval(timer);
      store.events.off('change', onChange).off('alert', onAlert);
      alerts = [];
    },
  };
}
