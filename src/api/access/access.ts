import type { Context } from 'hono';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import { createMiddleware } from 'hono/factory';
import { needsLogin } from '../../domain/settings/settings.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { V1 } from '../describe.ts';
import { ApiError } from '../errors.ts';
import type { Env } from '../hono.ts';
import type { Role } from '../schemas/status.ts';
import { securityHeaders, uncachedByDefault } from './headers.ts';
import { addressOf, perimeter } from './perimeter.ts';
import { createSessions, SESSION_SECONDS } from './sessions.ts';
import { createThrottle } from './throttle.ts';
import { keptAdminToken, roleOfToken } from './tokens.ts';

const COOKIE = 'burnin_session';
const OPEN_PATHS = new Set(['/health', '/login', '/logout']);

const onlyLooks = ({ req }: Context) => ['GET', 'HEAD'].includes(req.method) && !req.path.startsWith('/ws/');
/** It is a POST only because a report is too long for an address. */
const onlyJudges = ({ req }: Context) => req.method === 'POST' && req.path === `${V1}/inspect`;
const wantsPage = (c: Context) =>
  onlyLooks(c) && !c.req.path.startsWith('/api/') && c.req.header('accept')?.includes('text/html');

/** Every path needs a role unless it is named here, so a new route is closed until someone opens it. */
export function createAccess({ settings: live, store, log }: ApiDependencies) {
  const settings = live.current();
  const hasLogin = needsLogin(settings);
  const madeToken = hasLogin && !settings.admin_token ? keptAdminToken(settings.data_dir) : null;
  const tokens = { admin: madeToken?.token ?? settings.admin_token, readonly: settings.readonly_token };
  const sessions = createSessions(store, tokens);
  const attempt = createThrottle();

  async function tryToken(c: Context<Env>, token: string): Promise<Role | undefined> {
    const address = addressOf(c);
    const role = await attempt(address, () => roleOfToken(token, tokens));
    if (!role) log.warn({ address }, 'A wrong token was refused');
    return role;
  }

  async function roleOf(c: Context<Env>): Promise<Role | undefined> {
    const bearer = /^Bearer +(.+)$/i.exec(c.req.header('authorization') ?? '')?.[1];
    if (!hasLogin) return roleOfToken(bearer ?? '', tokens) ?? 'admin';
    if (bearer) return tryToken(c, bearer);
    const session = getCookie(c, COOKIE);
    return session ? sessions.roleOf(session) : undefined;
  }

  const requireRole = createMiddleware<Env>(async (c, next) => {
    if (OPEN_PATHS.has(c.req.path)) return next();
    const role = await roleOf(c);
    if (!role) {
      const { pathname, search } = new URL(c.req.url);
      if (wantsPage(c)) return c.redirect(`/login?${new URLSearchParams({ next: pathname + search })}`);
      c.header('WWW-Authenticate', 'Bearer');
      throw new ApiError(
        401,
        'unauthorized',
        'Send a valid token as "Authorization: Bearer ...", or log in at /login.',
      );
    }
    if (role === 'readonly' && !onlyLooks(c) && !onlyJudges(c)) {
      throw new ApiError(403, 'read_only', 'The read-only token can only look. Use the admin token for this.');
    }
    c.set('role', role);
    await next();
  });

  return {
    hasLogin,
    madeToken,
    middleware: [securityHeaders, uncachedByDefault, perimeter(settings), requireRole],

    /** Whether the token was right. */
    async logIn(c: Context<Env>, token: string): Promise<boolean> {
      const role = await tryToken(c, token);
      if (!role) return false;
      setCookie(c, COOKIE, sessions.open(role), {
        httpOnly: true,
        // Not Strict, so that the link in an alert opens its job.
        sameSite: 'Lax',
        secure: (c.req.header('origin') ?? settings.app_url).startsWith('https:'),
        maxAge: SESSION_SECONDS,
      });
      return true;
    },

    logOut(c: Context<Env>): void {
      sessions.end(deleteCookie(c, COOKIE) ?? '');
    },
  };
}
export type Access = ReturnType<typeof createAccess>;
