import {
  applyOwnChanges,
  HOST_SETTING_NAMES,
  type OwnSettings,
  settingsOfHost,
} from '../domain/settings/host-settings.ts';
import { parseGiven } from '../domain/settings/parse.ts';
import { describeChanges, type LiveSettings } from './live-settings.ts';
import type { Store } from './store.ts';

/** The settings of a host that was added, which follow the app's until `close`. */
export function createLiveHostSettings(store: Store, app: LiveSettings, id: string): LiveSettings & { close(): void } {
  const listeners = new Set<Parameters<LiveSettings['onChange']>[0]>();
  let own: OwnSettings = parseGiven(store.hosts.settingsOf(id));
  let current = settingsOfHost(app.current(), own);

  function renew(): void {
    const previous = current;
    current = settingsOfHost(app.current(), own);
    for (const listener of [...listeners]) listener(current, previous);
  }

  return {
    current: () => current,
    preview: (changes) => settingsOfHost(app.current(), applyOwnChanges(own, changes)),
    save(changes, operator) {
      const next = applyOwnChanges(own, changes);
      const settings = settingsOfHost(app.current(), next);
      const changed = HOST_SETTING_NAMES.filter((name) => settings[name] !== current[name]);
      store.transaction(() => {
        store.hosts.save(id, next);
        if (changed.length > 0)
          store.audit.record('host_changed', describeChanges(changed, settings), { operator, host_id: id });
      });
      own = next;
      renew();
    },
    onChange(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    close: app.onChange(renew),
  };
}
