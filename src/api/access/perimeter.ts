import { BlockList, isIPv6 } from 'node:net';
import type { Context, HonoRequest } from 'hono';
import { createMiddleware } from 'hono/factory';
import { isLoopback, needsLogin, type Settings } from '../../domain/settings/settings.ts';
import { ApiError } from '../errors.ts';
import type { Env } from '../hono.ts';

/** The socket's, never a header's: anyone can write X-Forwarded-For. */
export const addressOf = (c: Context<Env>): string =>
  (c.env.incoming.socket.remoteAddress ?? '').replace(/^::ffff:(?=[\d.]+$)/, '');

const familyOf = (address: string) => (isIPv6(address) ? 'ipv6' : 'ipv4');

function addressMatcher(addressesAndCidrs: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const entry of addressesAndCidrs) {
    const [address = '', prefix] = entry.split('/');
    if (prefix === undefined) list.addAddress(address, familyOf(address));
    else list.addSubnet(address, Number(prefix), familyOf(address));
  }
  return (address) => list.check(address, familyOf(address));
}

const parseUrl = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

const nameIn = (host: string) => parseUrl(`http://${host}`)?.hostname.replace(/^\[|\]$/g, '') ?? '';

function isForeign(request: HonoRequest, host: string, appUrl: string): boolean {
  const origin = request.header('origin');
  if (origin === undefined) {
    // A browser sends no Origin when another site embeds one of our addresses, but it does send these.
    const site = request.header('sec-fetch-site');
    return (site === 'cross-site' || site === 'same-site') && request.header('sec-fetch-mode') !== 'navigate';
  }
  return ![appUrl, `http://${host}`, `https://${host}`].some((own) => parseUrl(own)?.origin === origin);
}

/** Where a request may come from, whatever token it has. */
export function perimeter(settings: Settings) {
  const isListed = addressMatcher(settings.allowed_ips);
  const hasLogin = needsLogin(settings);

  return createMiddleware<Env>(async (c, next) => {
    const address = addressOf(c);
    const isOwnHealthCheck = c.req.path === '/health' && isLoopback(address);
    if (settings.allowed_ips.length > 0 && !isListed(address) && !isOwnHealthCheck) {
      throw new ApiError(403, 'address_not_allowed', `Your address, ${address}, is not in ALLOWED_IPS.`);
    }
    // With no login, any other name may be a hostile site's that was pointed at loopback.
    const host = c.req.header('host') ?? new URL(c.req.url).host;
    if (!hasLogin && !isLoopback(nameIn(host))) {
      const cure = 'Use localhost, or set APP_URL to the address that you use, which turns the login on.';
      throw new ApiError(403, 'foreign_host', `The Host header is not a name for loopback. ${cure}`);
    }
    if (isForeign(c.req, host, settings.app_url)) {
      const cure = 'If a proxy is in between, set APP_URL to the address that the browser shows.';
      throw new ApiError(403, 'foreign_origin', `The request comes from another site's page. ${cure}`);
    }
    await next();
  });
}
