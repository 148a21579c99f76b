import ssh2 from 'ssh2';
import { isSecret, SETTING_NAMES, type Settings, settingsWarnings } from '../../domain/settings/settings.ts';
import type { SettingsReply } from '../schemas/settings.ts';

function publicKeyOf({ ssh_key, ssh_key_passphrase }: Settings): string | null {
  const key = ssh_key ? ssh2.utils.parseKey(ssh_key, ssh_key_passphrase || undefined) : undefined;
  if (!key || key instanceof Error) return null;
  return `${key.type} ${key.getPublicSSH().toString('base64')} ${key.comment}`.trim();
}

// Opening a key that has a passphrase is slow by design, so each state of the settings is described once.
const replies = new WeakMap<Settings, SettingsReply>();

export function settingsReply(settings: Settings): SettingsReply {
  const shown = SETTING_NAMES.map((name) =>
    isSecret(name) ? [`${name}_set`, settings[name] !== ''] : [name, settings[name]],
  );
  const reply = replies.get(settings) ?? {
    ...Object.fromEntries(shown),
    ssh_public_key: publicKeyOf(settings),
    warnings: settingsWarnings(settings),
  };
  replies.set(settings, reply);
  return reply;
}
