import type { z } from 'zod';
import { ownUrl } from '../domain/address.ts';
import * as kind from '../domain/settings/kinds.ts';
import { settingsSchema } from '../domain/settings/settings.ts';
import { BurninError } from './error.ts';

export interface ClientOptions {
  /** The address of the dashboard. By default `BURNIN_URL`, or else `APP_PORT` on this machine. */
  url?: string | undefined;
  /** By default `ADMIN_TOKEN`. An app on loopback may need none. */
  token?: string | undefined;
}

type Variables = Record<string, string | undefined>;

/** The message leaves the value out, as it can hold a secret. */
function read<Value>(name: string, schema: z.ZodType<Value>, value: unknown, code = 'bad_address'): Value {
  const result = schema.safeParse(value || undefined);
  if (result.success) return result.data;
  throw new BurninError({ code, message: `${name} must be ${result.error.issues[0]?.message}.` });
}

const localUrl = ({ APP_HOST, APP_PORT }: Variables): string =>
  ownUrl({
    app_host: read('APP_HOST', settingsSchema.shape.app_host, APP_HOST),
    app_port: read('APP_PORT', settingsSchema.shape.app_port, APP_PORT),
  });

function baseOf(name: string, given: string): string {
  const { origin, pathname, username, password } = new URL(read(name, kind.url(), given));
  if (username || password) {
    const message = `${name} can't hold a user or a password. Give the app's token as ADMIN_TOKEN.`;
    throw new BurninError({ code: 'bad_address', message });
  }
  return origin + pathname.replace(/(\/api\/v1)?\/*$/, '');
}

/** What the options leave out comes from the variables. The URL has no slash at its end. */
export function addressOf({ url, token }: ClientOptions, variables: Variables): { url: string; token: string } {
  const { BURNIN_URL, ADMIN_TOKEN } = variables;
  const tokenName = token === undefined ? 'ADMIN_TOKEN' : 'token';
  return {
    url: url ? baseOf('url', url) : BURNIN_URL?.trim() ? baseOf('BURNIN_URL', BURNIN_URL) : localUrl(variables),
    token: read(tokenName, settingsSchema.shape.admin_token, token ?? ADMIN_TOKEN, 'bad_token'),
  };
}
