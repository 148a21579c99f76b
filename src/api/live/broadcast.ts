import type { Alert } from '../../domain/alerts/alert.ts';
import { driveList } from '../../store/drive-view.ts';
import type { ApiDependencies } from '../dependencies.ts';
import type { Role } from '../schemas/status.ts';
import { sharedStatus, statusFor, viewContext } from '../views/status.ts';
import { createMailbox, type Mailbox } from './mailbox.ts';
import { createUpdateWriter, differ, type Snapshot } from './updates.ts';

const TICK_MS = 1000;
const TICKS_A_PING = 15;

interface Wishes {
  role: Role;
  host_id?: string;
  changes: boolean;
}

interface Client extends Wishes {
  write: ReturnType<typeof createUpdateWriter>;
  /** What its mailbox was last given. */
  drives: Snapshot;
  status: string;
}

/** Works out each update once for all clients, at most once a tick, and does nothing while there are none. */
export function createBroadcast(deps: ApiDependencies) {
  const { store, log } = deps;
  const clients = new Map<Mailbox, Client>();
  let timer: NodeJS.Timeout | undefined;
  let ticks = 0;
  let storeChanged = false;
  let alerts: Alert[] = [];

  // The store's events fire inside its transactions, so these only take note.
  const onChange = () => {
    storeChanged = true;
  };
  const onAlert = (alert: Alert) => alerts.push(alert);

  const snapshotOf = (hostId?: string): Snapshot =>
    new Map(driveList(store, viewContext(deps), hostId).map((drive) => [drive.id, JSON.stringify(drive)]));

  function update(mailbox: Mailbox, client: Client, drives: Snapshot, shared: ReturnType<typeof sharedStatus>): void {
    Object.assign(client, { drives, status: JSON.stringify(shared) });
    mailbox.putUpdate(() => client.write(drives, statusFor(client.role, shared)));
  }

  function tick(): void {
    const shared = sharedStatus(deps);
    const status = JSON.stringify(shared);
    const snapshots = new Map<string | undefined, Snapshot>();
    const [changed, raised] = [storeChanged, alerts];
    [storeChanged, alerts] = [false, []];
    ticks += 1;
    for (const [mailbox, client] of clients) {
      const { host_id } = client;
      // A host's state and staleness change without a write to the store.
      if (changed || status !== client.status) {
        const drives = snapshots.get(host_id) ?? snapshotOf(host_id);
        snapshots.set(host_id, drives);
        if (status !== client.status || differ(drives, client.drives)) update(mailbox, client, drives, shared);
      }
      for (const alert of raised) if (!host_id || alert.host_id === host_id) mailbox.putAlert(JSON.stringify(alert));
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
    join(wishes: Wishes): Mailbox {
      const mailbox = createMailbox();
      const client = { ...wishes, write: createUpdateWriter(wishes.changes), drives: new Map(), status: '' };
      update(mailbox, client, snapshotOf(wishes.host_id), sharedStatus(deps));
      if (clients.size === 0) start();
      clients.set(mailbox, client);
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
