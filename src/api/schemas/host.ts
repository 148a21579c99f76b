import { z } from 'zod';
import { operatorSchema } from '../../domain/audit.ts';
import { HOST_ID_PATTERN, HOST_ID_RULE } from '../../domain/drive/host.ts';
import { type HostStatus, hostStatusSchema } from '../../domain/drive/host-status.ts';
import { HOST_SETTING_NAMES, type HostSettingName } from '../../domain/settings/host-settings.ts';
import { isSecret, type SecretName, type Settings } from '../../domain/settings/settings.ts';
import { cleanForm, shapeOf } from './settings.ts';

export const hostIdSchema = z
  .string({ error: `expected ${HOST_ID_RULE}` })
  .regex(HOST_ID_PATTERN, `expected ${HOST_ID_RULE}`);

const standingSchema = z.object({
  ssh_public_key: z.string().nullable().describe("The public half of its `ssh_key`, or else of the app's."),
  warnings: z.array(z.string()).describe('About values that are allowed but unwise.'),
  stale: z.boolean().describe('Its drives were not listed within `stale_threshold_seconds`.'),
  drives: z.number().describe('How many it last listed.'),
  jobs: z.number().describe('How many it has had, of any kind.'),
  open_jobs: z.number(),
});

/** `GET hosts`: a host's own settings but the secrets, for each secret whether it is set, and how it stands. */
export type HostReply = { id: string } & Pick<Settings, Exclude<HostSettingName, SecretName>> & {
    [Name in HostSettingName & SecretName as `${Name}_set`]: boolean;
  } & HostStatus &
  z.infer<typeof standingSchema>;

export const hostReplySchema = z.object({
  id: z.string(),
  ...shapeOf(
    HOST_SETTING_NAMES.map((name) => (isSecret(name) ? [`${name}_set`, z.boolean()] : [name, cleanForm(name)])),
  ),
  ...hostStatusSchema.shape,
  ...standingSchema.shape,
}) as z.ZodType as z.ZodType<HostReply>;

/** `PATCH hosts/{id}` and the tests. `""` clears a secret, and `null` goes back to the default. */
export type HostChanges = { [Name in HostSettingName]?: Settings[Name] | string | null } & { operator?: string };
/** `POST hosts`. */
export type NewHost = HostChanges & { id: string; ssh_host: string };

/** For the OpenAPI document. The settings' own rules, which take more forms, do the checking. */
export const hostChangesSchema = z.strictObject({
  ...shapeOf(HOST_SETTING_NAMES.map((name) => [name, cleanForm(name).nullable().optional()])),
  operator: operatorSchema,
});
export const newHostSchema = hostChangesSchema.extend({ id: hostIdSchema, ssh_host: cleanForm('ssh_host') });
