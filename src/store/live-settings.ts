import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { isHostSetting } from '../domain/settings/host-settings.ts';
import { applyChanges, claim, type Layers, ownersSchema, resolve } from '../domain/settings/layers.ts';
import { checkTogether, parseGiven, problem, SettingsError } from '../domain/settings/parse.ts';
import {
  EDITABLE_NAMES,
  type EditableName,
  isSecret,
  type SettingName,
  type Settings,
} from '../domain/settings/settings.ts';
import type { Store } from './store.ts';

/** Editable settings by name, as a person gave them. `null` goes back to the environment's value. */
export type SettingsChanges = Record<string, unknown>;

/** A password or a pinned host key reads as empty while the host isn't the one that it was given for. */
export type LiveSettings = {
  /** The same object until something changes. */
  current(): Settings;
  /** What `save` would make of them, with nothing saved. Both throw a `SettingsError`. */
  preview(changes: SettingsChanges): Settings;
  save(changes: SettingsChanges, operator?: string): void;
  /** Returns the function that unsubscribes. */
  onChange(listener: (settings: Settings, previous: Settings) => void): () => void;
};

export interface LiveSettingsOptions {
  store: Store;
  /** The environment's values, under their lower-case names. */
  environment?: Record<string, unknown>;
  /** Settings that keep the environment's value whatever is saved, each with the reason. */
  locked?: Partial<Record<EditableName, string>>;
}

const OWNERS = 'setting_owners';

export function describeChanges(names: SettingName[], settings: Settings): string {
  const summary = names.map((name) => (isSecret(name) ? name : `${name} to ${JSON.stringify(settings[name])}`));
  return `Changed ${summary.join(', ')}.`;
}

export function createLiveSettings({ store, environment = {}, locked = {} }: LiveSettingsOptions): LiveSettings {
  const listeners = new Set<Parameters<LiveSettings['onChange']>[0]>();
  const unlocked = (values: object) => Object.fromEntries(Object.entries(values).filter(([name]) => !(name in locked)));
  const keepOwners = ({ owners }: Layers) => {
    if (JSON.stringify(owners) !== JSON.stringify(store.memory.get(OWNERS))) store.memory.set(OWNERS, owners);
  };

  let layers = claim({
    environment: parseGiven(environment),
    saved: parseGiven(unlocked(store.settings.all())),
    owners: ownersSchema.parse(store.memory.get(OWNERS) ?? { saved: {}, environment: {} }),
  });
  let current = checkTogether(resolve(layers));
  keepOwners(layers);

  function edit(changes: SettingsChanges) {
    const next = applyChanges(layers, changes);
    const settings = checkTogether(resolve(next));
    const refused = EDITABLE_NAMES.filter((name) => name in locked && settings[name] !== current[name]);
    if (refused.length > 0) {
      throw new SettingsError(refused.map((name) => problem(name, `can't be changed: ${locked[name]}`)));
    }
    return { next, settings };
  }

  function save(changes: SettingsChanges, operator?: string): void {
    const { next, settings } = edit(changes);
    const previous = current;
    const changed = EDITABLE_NAMES.filter((name) => settings[name] !== previous[name]);
    const subject = { operator, host_id: changed.some(isHostSetting) ? DEFAULT_HOST : null };
    store.transaction(() => {
      for (const name of EDITABLE_NAMES.filter((each) => next.saved[each] !== layers.saved[each])) {
        if (name in next.saved) store.settings.set(name, next.saved[name]);
        else store.settings.delete(name);
      }
      keepOwners(next);
      if (changed.length > 0) store.audit.record('settings_changed', describeChanges(changed, settings), subject);
    });
    layers = next;
    if (changed.length === 0) return;
    current = settings;
    for (const listener of [...listeners]) listener(settings, previous);
  }

  return {
    current: () => current,
    preview: (changes) => edit(changes).settings,
    save,
    onChange(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}
