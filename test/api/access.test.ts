import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createThrottle, FREE_FAILURES, MAX_WAITING } from '../../src/api/access/throttle.ts';
import { bearer, expectError, startApi, TOKENS } from './support.ts';

const admin = bearer(TOKENS.admin_token);
const readonly = bearer(TOKENS.readonly_token);
const openTerminal = async () => new PassThrough();

const logIn = (api, fields, headers = {}) =>
  api.send('POST', '/login', {
    headers: { 'content-type': 'application/x-www-form-urlencoded', origin: api.url, ...headers },
    body: String(new URLSearchParams(fields)),
  });
const cookieOf = (reply) => ({ cookie: reply.headers['set-cookie'][0].split(';')[0] });

function everyRoute(api) {
  const routes = api.app.routes.filter(({ method }) => method !== 'ALL');
  const named = routes.map(
    ({ method, path }) => `${method} ${path.replace(':id', '1').replace('*', 'main-abc123.js')}`,
  );
  return [...new Set(named)];
}

function keptFolder() {
  const dataDir = mkdtempSync(join(tmpdir(), 'burnin-api-'));
  onTestFinished(() => rmSync(dataDir, { recursive: true }));
  return dataDir;
}

describe('with a login', () => {
  test('every route is closed to a stranger, and only looks are open to the read-only token', async () => {
    const api = await startApi({ environment: TOKENS });
    const routes = everyRoute(api);
    const passed = async (headers, refusal) => {
      const open = [];
      for (const route of routes) {
        const [method, path] = route.split(' ');
        const reply = await api.send(method, path, { headers });
        if (reply.body?.error?.code !== refusal) open.push(route);
        if (headers === admin && path !== '/login') expect([401, 403], route).not.toContain(reply.status);
      }
      return open.sort();
    };
    const forAnyone = ['GET /health', 'GET /login', 'POST /login', 'POST /logout'];
    const looks = routes.filter((route) => route.startsWith('GET') && route !== 'GET /ws/terminal');

    expect(routes.length).toBeGreaterThan(40);
    expect(await passed({}, 'unauthorized')).toEqual(forAnyone);
    expect(await passed(readonly, 'read_only')).toEqual(
      [...new Set([...looks, ...forAnyone, 'POST /api/v1/inspect'])].sort(),
    );
    expect(await passed(admin, 'unauthorized')).toEqual(routes.toSorted());
    for (const route of looks) {
      expect([401, 403], route).not.toContain((await api.get(route.split(' ')[1], readonly)).status);
    }
  });

  test('only an admin opens the terminal, however its path is spelt', async () => {
    const api = await startApi({ environment: TOKENS, openTerminal });
    expect((await api.terminal()).status).toBe(401);
    expect((await api.terminal(readonly)).status).toBe(403);
    expect((await api.terminal(admin)).status).toBe(101);
    expectError(await api.get('/%77s/terminal', readonly), 403, 'read_only');
  });

  test('a token that is nearly right is refused, and none is logged', async () => {
    const api = await startApi({ environment: { admin_token: TOKENS.admin_token } });
    for (const token of ['', 'the-admin-toke', 'the-admin-token2', 'THE-ADMIN-TOKEN']) {
      const reply = await api.get('drives', bearer(token));
      expectError(reply, 401, 'unauthorized');
      expect(reply.headers['www-authenticate']).toBe('Bearer');
    }
    expectError(await api.get(`drives?token=${TOKENS.admin_token}`), 401, 'unauthorized');
    expect(api.logged.join()).toContain('wrong token');
    expect(api.logged.join()).not.toMatch(/admin-toke/i);
  });

  test.each([{ app_host: '0.0.0.0' }, { app_url: 'https://burnin.example' }])(
    '%o turns the login on, with a token that is made once and kept',
    async (environment) => {
      const dataDir = keptFolder();
      const first = await startApi({ environment, dataDir });
      const { token, path } = first.madeToken;
      expect((await first.get('drives')).status).toBe(401);
      expect(readFileSync(path, 'utf8').trim()).toBe(token);
      expect(statSync(path).mode & 0o777).toBe(0o600);
      await first.stop();

      const second = await startApi({ environment, dataDir });
      expect((await second.get('status', bearer(token))).body).toMatchObject({ role: 'admin', login_required: true });
    },
  );
});

describe('the login page', () => {
  test('sends a browser there and back, and logging out ends the session on the server', async () => {
    const api = await startApi({ environment: TOKENS, openTerminal });
    const { headers } = await api.get('/jobs/7?tab=smart', { accept: 'text/html' });
    expect((await api.get(headers.location)).text).toContain('name="next" value="/jobs/7?tab=smart"');

    const refused = await logIn(api, { token: 'wrong', next: '/jobs/7' });
    expect(refused).toMatchObject({ status: 401, text: expect.stringContaining('role="alert"') });
    expect(refused.headers['set-cookie']).toBeUndefined();

    const reply = await logIn(api, { token: ` ${TOKENS.admin_token}\n`, next: '/jobs/7' });
    expect(reply).toMatchObject({ status: 303, headers: { location: '/jobs/7' } });
    expect(reply.headers['set-cookie'][0]).toMatch(/HttpOnly; SameSite=Lax/);
    const cookie = cookieOf(reply);
    expect(cookie.cookie).not.toContain(TOKENS.admin_token);
    expect(JSON.stringify(api.store.memory.all())).not.toContain(cookie.cookie.split('=')[1]);
    expect((await api.get('status', cookie)).body.role).toBe('admin');
    expect((await api.terminal({ ...cookie, origin: api.url })).status).toBe(101);

    await api.post('/logout', undefined, cookie);
    expectError(await api.get('status', cookie), 401, 'unauthorized');
  });

  test('a session keeps its role, outlives a restart, and ends with its token or its time', async () => {
    const dataDir = keptFolder();
    const first = await startApi({ environment: TOKENS, dataDir });
    const looker = cookieOf(await logIn(first, { token: TOKENS.readonly_token }));
    const owner = cookieOf(await logIn(first, { token: TOKENS.admin_token }));
    await first.stop();

    const second = await startApi({ environment: { ...TOKENS, admin_token: 'a-new-one' }, dataDir });
    expectError(await second.post('burnin/cancel-all', undefined, looker), 403, 'read_only');
    expectError(await second.get('status', owner), 401, 'unauthorized');

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 31 * 24 * 3600_000 });
    onTestFinished(() => vi.useRealTimers());
    expectError(await second.get('status', looker), 401, 'unauthorized');
  });

  test('leads to no other site, and keeps its input as text', async () => {
    const api = await startApi({ environment: TOKENS });
    for (const next of ['//other.example', '/\\other.example', 'https://other.example', '/\t/other.example']) {
      expect((await logIn(api, { token: TOKENS.admin_token, next })).headers.location).toBe('/');
    }
    expect((await api.get(`/login?next=${encodeURIComponent('/"><script>')}`)).text).not.toContain('<script>');
  });

  test('the cookie is Secure where the page came over TLS', async () => {
    const api = await startApi({ environment: { ...TOKENS, app_url: 'https://burnin.example' } });
    const cookieFrom = async (origin) =>
      (await logIn(api, { token: TOKENS.admin_token }, { origin })).headers['set-cookie'][0];
    expect(await cookieFrom('https://burnin.example')).toContain('Secure');
    expect(await cookieFrom(api.url)).not.toContain('Secure');
  });
});

describe('repeated failures', () => {
  test('are slowed even in parallel, for that address only, and lock nobody out', async () => {
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const attempt = createThrottle();
    const wrong = vi.fn();
    for (let count = 0; count < FREE_FAILURES; count++) await attempt('a', wrong);

    const guesses = Array.from({ length: MAX_WAITING }, () => attempt('a', wrong));
    await expect(attempt('a', wrong)).rejects.toMatchObject({ status: 503 });
    expect(await attempt('b', () => 'admin')).toBe('admin');
    await vi.advanceTimersByTimeAsync(1050);
    expect(wrong).toHaveBeenCalledTimes(FREE_FAILURES + 4);

    const right = attempt('a', () => 'admin');
    await vi.runAllTimersAsync();
    await Promise.all(guesses);
    expect(await right).toBe('admin');
  });

  test('count together for the header and the form', async () => {
    const api = await startApi({ environment: TOKENS });
    // With the clock stopped, no wait ends, so one request more than may wait is turned away.
    const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
    onTestFinished(() => clock.mockRestore());
    for (let count = 0; count < FREE_FAILURES; count++) await logIn(api, { token: 'wrong' });
    const replies = Array.from({ length: MAX_WAITING + 1 }, () => api.get('drives', admin));
    expectError(await Promise.race(replies), 503, 'too_many_attempts');
    clock.mockRestore();
    expect((await Promise.all(replies)).filter(({ status }) => status === 200)).toHaveLength(MAX_WAITING);
  });
});

describe('without a login', () => {
  test('anyone on loopback is an admin, unless they show the read-only token', async () => {
    const api = await startApi({ environment: { readonly_token: TOKENS.readonly_token } });
    expect(api.madeToken).toBeNull();
    expect((await api.get('status')).body).toMatchObject({ role: 'admin', login_required: false });
    expect((await api.get('/login')).headers.location).toBe('/');
    expectError(await api.post('burnin/cancel-all', undefined, readonly), 403, 'read_only');
  });

  test('a foreign Host is refused everywhere', async () => {
    const api = await startApi({ openTerminal });
    for (const host of ['localhost:9000', '127.0.0.1', '[::1]:8080']) {
      expect((await api.get('drives', { host })).status).toBe(200);
    }
    for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example']) {
      const headers = { host, origin: `http://${host}` };
      for (const path of ['drives', '/', '/sse/drives']) expectError(await api.get(path, headers), 403, 'foreign_host');
      expect((await api.terminal(headers)).status).toBe(403);
    }
  });
});

describe('in every mode', () => {
  test.each([{}, TOKENS])('a foreign Origin is refused on every route (%#)', async (environment) => {
    const api = await startApi({ environment, openTerminal });
    for (const route of everyRoute(api)) {
      const headers = { ...admin, origin: 'http://other.example' };
      expectError(await api.send(...route.split(' '), { headers }), 403, 'foreign_origin');
    }
    for (const origin of ['null', 'http://127.0.0.1:1', `${api.url}.other.example`]) {
      expect((await api.terminal({ ...admin, origin })).status).toBe(403);
    }
    expect((await api.terminal({ ...admin, origin: api.url })).status).toBe(101);
  });

  test('another site can link to a page, but not embed a stream', async () => {
    const api = await startApi();
    const from = (mode) => ({ 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': mode });
    expect((await api.get('/', from('navigate'))).status).toBe(200);
    expectError(await api.get('/sse/drives', from('no-cors')), 403, 'foreign_origin');
  });

  test("ALLOWED_IPS goes by the socket's address", async () => {
    const listed = await startApi({ environment: { allowed_ips: '192.0.2.7, 127.0.0.0/8, fd00::/8' } });
    expect((await listed.get('drives', { 'x-forwarded-for': '203.0.113.1' })).status).toBe(200);

    const api = await startApi({ environment: { ...TOKENS, allowed_ips: '192.0.2.7, fd00::/8' }, openTerminal });
    const headers = { ...admin, 'x-forwarded-for': '192.0.2.7' };
    for (const path of ['drives', '/login', '/sse/drives']) {
      expectError(await api.get(path, headers), 403, 'address_not_allowed');
    }
    expect((await api.terminal(headers)).status).toBe(403);
    expect((await api.get('/health')).status).toBe(200);
  });

  test('pages, replies and errors forbid framing and outside content', async () => {
    const api = await startApi({ environment: TOKENS });
    for (const { headers } of [await api.get('/', admin), await api.get('/login'), await api.get('drives')]) {
      expect(headers['content-security-policy']).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
      expect(headers).toMatchObject({ 'x-frame-options': 'DENY', 'x-content-type-options': 'nosniff' });
    }
    expect((await api.get('settings', admin)).headers['cache-control']).toBe('no-store');
  });
});
