import { listedDriveSchema } from '../../domain/drive/drive.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { createHost, type Host } from '../../host/host.ts';
import { createLiveHostSettings } from '../../store/live-host-settings.ts';
import type { LiveSettings } from '../../store/live-settings.ts';
import type { Store } from '../../store/store.ts';
import { createBriefListing } from './brief-listing.ts';

export interface KnownHost extends Host {
  settings: LiveSettings;
  /** Aborts when the host is removed, or the app stops. */
  gone: AbortSignal;
  /** Has it list its drives into the store, but waits only for a host that is prompt. It never fails. */
  listBriefly(maxAgeMs: number): Promise<void> | undefined;
}

export const sameMachineAs = (id: string): string =>
  `It is the same machine as the host ${id}, and a machine can be only one host.`;

/** Every host of the app. Each has a connection of its own, and its listings go to the store. */
export function createHosts(store: Store, appSettings: LiveSettings) {
  const all = new Map<string, KnownHost>();
  const listeners: ((host: KnownHost) => void)[] = [];
  const list = () => [...all.values()];
  const withBootId = (bootId: string | null) => (bootId ? list().filter((host) => host.bootId() === bootId) : []);

  /** Two hosts can turn out to be one machine only later. It is then the one's that has jobs, or was there first. */
  function objectToTwin(id: string): string | null {
    const twins = withBootId(all.get(id)?.bootId() ?? null);
    if (twins.length < 2) return null;
    const owner = twins.find((twin) => store.jobs.openInBrief(twin.id).length > 0) ?? twins[0];
    return owner && owner.id !== id ? `${sameMachineAs(owner.id)} Remove one of the two.` : null;
  }

  function open(id: string): KnownHost {
    const own = id === DEFAULT_HOST ? undefined : createLiveHostSettings(store, appSettings, id);
    const settings = own ?? appSettings;
    const gone = new AbortController();
    function onAway(): void {
      try {
        if (!gone.signal.aborted) store.sightings.markAway(id);
      } catch {
        // The store can't be written. The host counts as away all the same, and its drives stay where they were.
      }
    }
    const host = createHost({
      id,
      settings,
      recall: store.drives.listing,
      objection: () => objectToTwin(id),
      onListed(drives) {
        if (gone.signal.aborted) return;
        store.sightings.save(
          id,
          drives.map((drive) => listedDriveSchema.parse(drive)),
        );
        for (const twin of withBootId(host.bootId())) if (objectToTwin(twin.id)) store.sightings.forget(twin.id);
      },
      onAway,
    });
    const unsubscribe = settings.onChange((now, before) => {
      if (before.ssh_host && !now.ssh_host) store.sightings.forget(id);
    });
    const known: KnownHost = {
      ...host,
      settings,
      gone: gone.signal,
      listBriefly: createBriefListing(host),
      close() {
        gone.abort();
        unsubscribe();
        own?.close();
        host.close();
      },
    };
    all.set(id, known);
    if (!settings.current().ssh_host) onAway();
    for (const listener of listeners) listener(known);
    return known;
  }
  for (const id of [DEFAULT_HOST, ...store.hosts.ids()]) open(id);

  const inUse = () => list().filter(({ settings }) => settings.current().ssh_host !== '');

  return {
    /** `default` comes first, set or not. */
    list,
    /** Those that are set. */
    inUse,
    get: (id: string) => all.get(id),
    require(id: string): KnownHost {
      const host = all.get(id);
      if (host) return host;
      const ids = [...all.keys()].join(', ');
      throw new Refusal('not_found', 'no_such_host', `There is no host ${id}. The hosts are: ${ids}.`);
    },
    withBootId,
    /** Renews what the store knows of the hosts, or of all but one, as far as that delays nobody. */
    async listBriefly(maxAgeMs: number, except?: string): Promise<void> {
      await Promise.all(inUse().map((host) => host.id !== except && host.listBriefly(maxAgeMs)));
    },
    /** For each host that there is, and each that is added. */
    onEach(listener: (host: KnownHost) => void): void {
      listeners.push(listener);
      for (const host of list()) listener(host);
    },
    open,
    drop(id: string): void {
      all.get(id)?.close();
      all.delete(id);
    },
    close(): void {
      for (const host of list()) host.close();
    },
  };
}
export type Hosts = ReturnType<typeof createHosts>;
