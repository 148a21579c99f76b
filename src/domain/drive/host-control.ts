import type { HostCheck } from './host-status.ts';

/** A host's settings by name, as a person gave them. */
type Changes = Record<string, unknown>;

/** What a person can do to a host. Each throws a `Refusal` or a `SettingsError`, and writes its own audit entry. */
export interface HostControl {
  add(id: string, settings: Changes, operator: string): Promise<void>;
  change(id: string, changes: Changes, operator: string): Promise<void>;
  remove(id: string, operator: string): void;
  /** Tries changes to a host, or with no id the settings of a new one. It saves nothing. */
  check(id: string | undefined, changes: Changes): Promise<HostCheck>;
}
