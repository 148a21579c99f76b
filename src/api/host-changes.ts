import { z } from 'zod';
import {
  applyOwnChanges,
  isHostSetting,
  refuseOtherSettings,
  settingsOfHost,
} from '../domain/settings/host-settings.ts';
import type { SettingsChanges } from '../store/live-settings.ts';
import type { ApiDependencies, ApiHost } from './dependencies.ts';
import { invalid, refuseInvalid } from './errors.ts';
import { operatorSchema } from './schemas/action.ts';
import { HOST_REPLY_FIELDS, hostIdSchema } from './schemas/host.ts';
import { refuseBadKey } from './settings-changes.ts';
import { hostReply } from './views/host.ts';

const bodySchema = z.looseObject({ id: hostIdSchema.optional(), operator: operatorSchema });

export function readHostBody(body: unknown) {
  const parsed = bodySchema.safeParse(body);
  refuseInvalid(parsed);
  const { id, operator = '', ...given } = parsed.data ?? {};
  return { id, operator, given: given as SettingsChanges };
}

export function readNewHost({ settings }: ApiDependencies, body: unknown) {
  const { id, operator, given } = readHostBody(body);
  refuseInvalid(z.object({ id: hostIdSchema }).safeParse({ id }));
  refuseBadKey(given, settingsOfHost(settings.current(), applyOwnChanges({}, given)));
  return { id: `${id}`, operator, given };
}

/** An object that was read with GET can be sent back. Only what differs in it is a change. */
export function readHostChanges(deps: ApiDependencies, host: ApiHost, body: unknown) {
  const { id = host.id, operator, given } = readHostBody(body);
  if (id !== host.id) throw invalid([{ field: 'id', message: "a host's id can't be changed, as its history has it" }]);
  const shown: SettingsChanges = hostReply(deps, host);
  const isShownOnly = (name: string) => HOST_REPLY_FIELDS.includes(name) && !isHostSetting(name);
  const isPostedBack = Object.keys(given).some(isShownOnly);
  const isEcho = ([name, value]: [string, unknown]) => isShownOnly(name) || (isPostedBack && shown[name] === value);
  const changes = Object.fromEntries(Object.entries(given).filter((entry) => !isEcho(entry)));
  refuseOtherSettings(changes);
  return { operator, changes };
}
