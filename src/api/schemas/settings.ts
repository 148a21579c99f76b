import { z } from 'zod';
import { operatorSchema } from '../../domain/audit.ts';
import {
  EDITABLE_NAMES,
  type EditableName,
  isSecret,
  SECRET_NAMES,
  SETTING_NAMES,
  type SecretName,
  type SettingName,
  type Settings,
  settingsSchema,
} from '../../domain/settings/settings.ts';

/** A setting's clean form, without its default and without the forms that people paste. */
export function cleanForm(name: SettingName): z.ZodType {
  const setting = settingsSchema.shape[name];
  return setting.unwrap().out.describe(setting.description ?? '');
}

export const shapeOf = (entries: [string, z.ZodType][]) => Object.fromEntries(entries);

/** `GET settings`: every setting but the secrets, and for each secret whether it is set. */
export type SettingsReply = Omit<Settings, SecretName> & { [Name in SecretName as `${Name}_set`]: boolean } & {
  ssh_public_key: string | null;
  warnings: string[];
};

export const settingsReplySchema = z.object({
  ...shapeOf(SETTING_NAMES.filter((name) => !isSecret(name)).map((name) => [name, cleanForm(name)])),
  ...shapeOf(SECRET_NAMES.map((name) => [`${name}_set`, z.boolean()])),
  ssh_public_key: z.string().nullable().describe('The public half of `ssh_key`, as a line for authorized_keys.'),
  warnings: z.array(z.string()).describe('About values that are allowed but unwise.'),
}) as z.ZodType as z.ZodType<SettingsReply>;

/**
 * `POST settings` and the three tests. `""` clears a secret, and `null` goes back to the environment's value.
 * Numbers and switches can also be given as text.
 */
export type SettingsRequest = { [Name in EditableName]?: Settings[Name] | string | null } & { operator?: string };

/** For the OpenAPI document. The settings' own rules, which take more forms, do the checking. */
export const settingsRequestSchema = z.object({
  ...shapeOf(EDITABLE_NAMES.map((name) => [name, cleanForm(name).nullable().optional()])),
  operator: operatorSchema,
});

/** `POST settings/test-smtp` and `test-webhook`. That of `test-ssh` is a `HostCheck`. */
export const testResultSchema = z.object({ ok: z.boolean(), error: z.string().nullable() });
export type TestResult = z.infer<typeof testResultSchema>;

/** `POST settings/generate-key`. It is refused with the code `key_exists` if there is a key and `replace` isn't true. */
export const generateKeySchema = z.strictObject({ replace: z.boolean().default(false), operator: operatorSchema });
export const generatedKeySchema = z.object({ public_key: z.string().describe('A line for authorized_keys.') });
