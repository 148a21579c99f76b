import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { operatorSchema } from '../domain/audit.ts';
import {
  applyOwnChanges,
  isHostSetting,
  refuseOtherSettings,
  settingsOfHost,
} from '../domain/settings/host-settings.ts';
import { EDITABLE_NAMES, isEditable, isSetting, type Settings } from '../domain/settings/settings.ts';
import { keyProblem } from '../host/keys.ts';
import type { LiveSettings, SettingsChanges } from '../store/live-settings.ts';
import type { ApiDependencies, ApiHost } from './dependencies.ts';
import { invalid, parseBody } from './errors.ts';
import { hostIdSchema } from './schemas/host.ts';
import { settingsRequestSchema } from './schemas/settings.ts';
import { hostReply } from './views/host.ts';
import { settingsReply } from './views/settings.ts';

/** Described with plain JSON Schema, which the router doesn't enforce: the settings' own rules do the checking. */
export function describedBody(schema: z.ZodType, example: object, { required = false } = {}) {
  const { $schema: _dialect, ...documented } = z.toJSONSchema(schema, { io: 'input' });
  // With no example, the viewer would offer to overwrite every setting with a placeholder.
  return { required, content: { 'application/json': { schema: documented as object, example } } };
}

export const settingsBody = describedBody(settingsRequestSchema.strict(), { operator: 'me' });

const bodySchema = z.looseObject({ operator: operatorSchema });
const hostBodySchema = bodySchema.extend({ id: hostIdSchema.optional() });

/**
 * An object that was read with GET can be posted back, and is known by a key that can't be set. Its unchanged values
 * are left out, so that they go on following the environment and their defaults.
 */
function withoutEchoes(given: SettingsChanges, shown: SettingsChanges, canSet: (name: string) => boolean) {
  const isEcho = (name: string) =>
    Object.hasOwn(shown, name) && (!isSetting(name) || isDeepStrictEqual(given[name], shown[name]));
  if (!Object.keys(given).some((name) => isEcho(name) && !canSet(name))) return given;
  return Object.fromEntries(Object.entries(given).filter(([name]) => !isEcho(name)));
}

/** The changes that a request names, and the settings as they would then be. Throws if they can't be saved. */
export function readChanges(body: unknown, live: LiveSettings) {
  const { operator, ...given } = parseBody(bodySchema, body);
  const changes = withoutEchoes(given, settingsReply(live.current()), isEditable);
  // An echo that another change would move is kept, but for a fingerprint, which is then the old host's.
  const after = live.preview(changes);
  for (const name of EDITABLE_NAMES) {
    if (name in given && name !== 'ssh_host_key' && after[name] !== given[name]) changes[name] = given[name];
  }
  return { operator, changes, preview: live.preview(changes) };
}

export function readHostBody(body: unknown) {
  const { id, operator, ...given } = parseBody(hostBodySchema, body);
  return { id, operator, given };
}

export function readNewHost({ settings }: ApiDependencies, body: unknown) {
  const { id, operator, ...given } = parseBody(hostBodySchema.extend({ id: hostIdSchema }), body);
  refuseBadKey(given, settingsOfHost(settings.current(), applyOwnChanges({}, given)));
  return { id, operator, given };
}

export function readHostChanges(deps: ApiDependencies, host: ApiHost, body: unknown) {
  const { id = host.id, operator, given } = readHostBody(body);
  if (id !== host.id) throw invalid([{ field: 'id', message: "a host's id can't be changed, as its history has it" }]);
  const changes = withoutEchoes(given, hostReply(deps, host), isHostSetting);
  refuseOtherSettings(changes);
  return { operator, changes };
}

export function refuseBadKey(changes: SettingsChanges, { ssh_key, ssh_key_passphrase }: Settings): void {
  const touchesKey = 'ssh_key' in changes || 'ssh_key_passphrase' in changes;
  const message = touchesKey && ssh_key ? keyProblem(ssh_key, ssh_key_passphrase) : null;
  if (message) throw invalid([{ field: 'ssh_key', message }]);
}
