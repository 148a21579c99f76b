import { problem, refuseNames, SettingsError, withChanges, withDefaults } from './parse.ts';
import type { SettingName, Settings } from './settings.ts';

/** What each host has for itself. The rest is the app's. */
export const HOST_SETTING_NAMES = [
  'ssh_host',
  'ssh_port',
  'ssh_user',
  'ssh_password',
  'ssh_key',
  'ssh_key_passphrase',
  'ssh_host_key',
  'truenas_base_url',
  'truenas_api_key',
  'truenas_user',
  'truenas_verify_tls',
  'max_parallel_burnins',
] as const satisfies readonly SettingName[];
export type HostSettingName = (typeof HOST_SETTING_NAMES)[number];
export type OwnSettings = Partial<Pick<Settings, HostSettingName>>;

export const isHostSetting = (name: string): name is HostSettingName => HOST_SETTING_NAMES.some((own) => own === name);

export function refuseOtherSettings(changes: Record<string, unknown>): void {
  const refused = Object.keys(changes).filter((name) => !isHostSetting(name));
  refuseNames(refused, (name) =>
    name === 'ssh_key_file'
      ? "is only read from the environment: give the key's text as ssh_key, or none to use the app's key"
      : `is not a setting of a host, which has ${HOST_SETTING_NAMES.join(', ')}`,
  );
}

/** `null` goes back to the default. Throws a `SettingsError`. */
export function applyOwnChanges(own: OwnSettings, changes: Record<string, unknown>): OwnSettings {
  refuseOtherSettings(changes);
  const next = withChanges(own, changes);
  if (!next.ssh_host) throw new SettingsError([problem('ssh_host', "is needed: the host's name or IP address")]);
  return next;
}

/** An added host's settings. Of the app's login it gets the key, which a login doesn't give away, and nothing else. */
export function settingsOfHost(app: Settings, own: OwnSettings): Settings {
  const filled = withDefaults(own);
  const { ssh_key, ssh_key_file, ssh_key_passphrase } = own.ssh_key ? filled : app;
  const itsOwn = Object.fromEntries(HOST_SETTING_NAMES.map((name) => [name, filled[name]]));
  return { ...app, ...itsOwn, ssh_key, ssh_key_file, ssh_key_passphrase };
}

export const addressOf = ({ ssh_host, ssh_port }: Settings): string => `${ssh_host.toLowerCase()}:${ssh_port}`;
