import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { EDITABLE_NAMES, isEditable, SETTING_NAMES, type Settings } from '../domain/settings/settings.ts';
import { keyProblem } from '../host/keys.ts';
import type { LiveSettings, SettingsChanges } from '../store/live-settings.ts';
import { invalid, refuseInvalid } from './errors.ts';
import { operatorSchema } from './schemas/action.ts';
import { settingsRequestSchema } from './schemas/settings.ts';
import { settingsReply } from './views/settings.ts';

/** Described with plain JSON Schema, which the router doesn't enforce: the settings' own rules do the checking. */
export function describedBody(schema: z.ZodType, example: object, { required = false } = {}) {
  const { $schema: _dialect, ...documented } = z.toJSONSchema(schema, { io: 'input' });
  // With no example, the viewer would offer to overwrite every setting with a placeholder.
  return { required, content: { 'application/json': { schema: documented as object, example } } };
}

export const settingsBody = describedBody(settingsRequestSchema.strict(), { operator: 'me' });

const bodySchema = z.looseObject({ operator: operatorSchema });

/**
 * What is left of an object that was read with GET and posted back. Its unchanged values are not saved, so they go on
 * following the environment and their defaults, unless another change would move them.
 */
function withoutEchoes(given: SettingsChanges, live: LiveSettings): SettingsChanges {
  const shown: SettingsChanges = settingsReply(live.current());
  const isSetting = (name: string) => SETTING_NAMES.some((setting) => setting === name);
  const isEcho = (name: string) =>
    Object.hasOwn(shown, name) && (!isSetting(name) || isDeepStrictEqual(given[name], shown[name]));
  const names = Object.keys(given);
  if (!names.some((name) => isEcho(name) && !isEditable(name))) return given;

  const pick = (picked: string[]) => Object.fromEntries(picked.map((name) => [name, given[name]]));
  const changes = pick(names.filter((name) => !isEcho(name)));
  const after = live.preview(changes);
  // A fingerprint that was merely posted back is the old host's.
  const moved = EDITABLE_NAMES.filter(
    (name) => name in given && name !== 'ssh_host_key' && after[name] !== given[name],
  );
  return { ...changes, ...pick(moved) };
}

/** The changes that a request names, and the settings as they would then be. Throws if they can't be saved. */
export function readChanges(body: unknown, live: LiveSettings) {
  const parsed = bodySchema.safeParse(body);
  refuseInvalid(parsed);
  const { operator, ...given } = parsed.data ?? {};
  const changes = withoutEchoes(given, live);
  return { operator, changes, preview: live.preview(changes) };
}

export function refuseBadKey(changes: SettingsChanges, { ssh_key, ssh_key_passphrase }: Settings): void {
  const touchesKey = 'ssh_key' in changes || 'ssh_key_passphrase' in changes;
  const message = touchesKey && ssh_key ? keyProblem(ssh_key, ssh_key_passphrase) : null;
  if (message) throw invalid([{ field: 'ssh_key', message }]);
}
