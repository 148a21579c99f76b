import { randomUUID } from 'node:crypto';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { objectToProbe } from '../../src/domain/drive/guard.ts';
import { until } from '../support/until.ts';
import { disk, named, rewrite, simulate } from './support.ts';
import { answersOf, KEY, startTrueNas } from './truenas-server.ts';

// The host's own tools find nothing on any of these, so whatever shows comes from TrueNAS.
const disks = () => [
  { name: 'sda', serial: 'BOOT1', boot: true },
  { name: 'sdb', serial: 'POOLED1', pool: 'tank', slot: 3 },
  { name: 'sdc', serial: 'EXPORTED1', exported: 'old' },
  { name: 'sdd', serial: 'NEW1', slot: 12 },
];
const drives = () => disks().map(({ serial }) => disk(serial));

async function withApi(options = {}, settings = {}) {
  const nas = await startTrueNas({ disks: disks(), ...options });
  return { nas, ...(await simulate(drives(), { ...nas.settings, ...settings })) };
}

async function withMidclt(release = 25.1, specs = drives()) {
  const nas = { disks: disks(), requests: [], stopped: false };
  const app = await simulate(specs);
  rewrite(app.simulated, 'list_tools', (text) => `${text}\nmidclt\t`);
  app.simulated.functions.midclt = (_call, method) => {
    nas.requests.push(method);
    const answer = answersOf(release, nas.disks)[method];
    if (nas.stopped) return { status: 1, output: 'Failed to run middleware call. Daemon not running?' };
    if (!answer) return { status: 1, output: `[ENOMETHOD] Method '${method}' not found` };
    return { status: 0, output: `client.py:1: DeprecationWarning: soon\n${JSON.stringify(answer)}` };
  };
  return { nas, ...app };
}

/** Makes the app's view of TrueNAS so much older. */
function clock() {
  const now = performance.now.bind(performance);
  let ahead = 0;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + ahead);
  onTestFinished(() => spy.mockRestore());
  return (seconds) => {
    ahead += seconds * 1000;
  };
}

const probe = async ({ host, drive }, id = 'NEW1') => host.probe(await drive(id));
const problem = async ({ check }) => named(await check(), 'TrueNAS').text;

describe.each([
  ['SSH, with midclt', 25.1, () => withMidclt(25.1)],
  ['SSH, with midclt', 13, () => withMidclt(13)],
  ['JSON-RPC', 26, () => withApi({ release: 26 })],
  ['JSON-RPC', 25.04, () => withApi({ release: 25.04 }, { truenas_user: '' })],
  ['REST', 24.1, () => withApi({ release: 24.1 })],
  ['REST', 24.04, () => withApi({ release: 24.04 })],
  ['REST', 13, () => withApi({ release: 13 })],
])('over %s, on release %d', (via, release, start) => {
  test('the drive list gains boot drives, pools and slots', async () => {
    const { host, drive, check } = await start();
    await until(async () => (await drive('BOOT1')).availability === 'in_use');
    expect(await host.drives(0)).toMatchObject([
      { availability_reason: expect.stringContaining('boot drive') },
      { availability: 'in_use', pool: 'tank', enclosure_slot: '3' },
      { availability: 'free' },
      { availability: 'free', pool: null, enclosure_slot: '12' },
    ]);
    // Only a start has the drives' labels read, and CORE doesn't tell of exported pools.
    expect((await host.probe(await drive('EXPORTED1'))).signatures).toHaveLength(release === 13 ? 0 : 1);
    const text = `Asked over ${via}, it knows 4 of the host's 4 drives.`;
    expect(named(await check(), 'TrueNAS')).toEqual({ name: 'TrueNAS', state: 'ok', text });
  });
});

describe('the guard', () => {
  test('asks afresh at a start', async () => {
    const pass = clock();
    const app = await withMidclt();
    const listed = await app.drive('NEW1');
    const objection = async () => objectToProbe(listed, await app.host.probe(listed), []);
    expect(await objection()).toBeNull();
    app.nas.disks[3].exported = 'moved';
    pass(6);
    expect(await objection()).toMatchObject({ reason: 'DRIVE HAS DATA' });
    app.nas.disks[3].pool = 'fresh';
    pass(6);
    expect(await objection()).toMatchObject({ reason: 'DRIVE IN USE', text: expect.stringContaining('pool fresh') });
  });

  test('is never loosened by a disk that TrueNAS calls unused', async () => {
    const app = await withMidclt(25.1, [disk('NEW1', { data: { type: 'ext4', label: '' }, use: { kind: 'md' } })]);
    expect(await probe(app)).toMatchObject({
      busy: true,
      signatures: expect.arrayContaining([expect.stringMatching(/ext4/)]),
    });
    expect(await app.drive('NEW1')).toMatchObject({ availability: 'in_use', enclosure_slot: '12' });
  });

  test("goes by serial, so a new drive doesn't inherit the pool of its name", async () => {
    const app = await withMidclt(25.1, [disk('POOLED1'), disk('OTHER1')]);
    await probe(app, 'OTHER1');
    expect(await app.host.drives(0)).toMatchObject([{ pool: 'tank' }, { devname: 'sdb', availability: 'free' }]);
  });

  test('forgets an exported pool once it is cleared', async () => {
    const app = await withMidclt();
    const { signatures } = await probe(app, 'EXPORTED1');
    expect(signatures).toHaveLength(1);
    app.nas.disks[2].exported = null;
    await app.host.runStep({ runId: randomUUID(), launch: 1 }, await app.drive('EXPORTED1'), signatures, {
      TASK: 'clear',
    });
    expect((await probe(app, 'EXPORTED1')).signatures).toEqual([]);
  });

  test("refuses a start while TrueNAS can't be asked, and keeps what it last said", async () => {
    const pass = clock();
    const app = await withMidclt();
    await probe(app);
    app.nas.stopped = true;
    pass(600);
    await expect(probe(app)).rejects.toThrow(/none can be written to.*Daemon not running.*middlewared/);
    expect(await app.drive('POOLED1')).toMatchObject({ pool: 'tank' });
    expect(await app.check()).toMatchObject({ ok: false });
  });
});

describe('listing', () => {
  test('asks again only after five minutes, or when the drives change, and wakes none', async () => {
    const pass = clock();
    const app = await withMidclt();
    const views = () => app.nas.requests.filter((method) => method === 'disk.query').length;
    await until(async () => (await app.drive('POOLED1')).pool);
    for (let poll = 0; poll < 20; poll++) await app.host.drives(0).then(() => pass(12));
    expect(views()).toBe(1);

    app.nas.disks[1].pool = null;
    app.simulated.drive('POOLED1').putData({ type: 'zfs_member', label: 'tank' });
    await until(async () => (await app.drive('POOLED1')).availability === 'has_data');
    app.nas.disks[3].slot = 13;
    pass(301);
    await until(async () => (await app.drive('NEW1')).enclosure_slot === '13');
    expect(views()).toBe(3);
    // The others read the labels of every drive, which wakes it.
    expect(new Set(app.nas.requests)).toEqual(new Set(['disk.query', 'pool.query', 'boot.get_disks']));
  });

  test('does not wait for an API that hangs, or stop for one that is gone', async () => {
    const pass = clock();
    let release = () => {};
    const app = await withApi({ held: new Promise((resolve) => (release = resolve)) });
    await app.host.drives(0);
    await until(() => app.nas.requests.includes('disk.query'));
    expect(await app.host.drives(0)).toHaveLength(4);
    release();
    await until(async () => (await app.drive('POOLED1')).pool);
    expect(app.nas.requests.filter((method) => method === 'disk.query')).toHaveLength(1);

    app.nas.close();
    pass(600);
    await expect(probe(app)).rejects.toThrow(/can't be reached.*Check TRUENAS_BASE_URL/);
    expect(await app.host.drives(0)).toHaveLength(4);
  });

  test("a host that isn't TrueNAS is not asked", async () => {
    expect(named(await (await simulate()).check(), 'TrueNAS')).toBeUndefined();
  });
});

describe('JSON-RPC', () => {
  test('logs in once, makes one call at a time, and leaves REST alone', async () => {
    const pass = clock();
    const app = await withApi();
    for (let start = 0; start < 3; start++) {
      await Promise.all(Array.from({ length: 30 }, () => probe(app)));
      pass(6);
    }
    expect(app.nas).toMatchObject({ connections: [{ tries: 1 }], mostAtOnce: 1 });
    expect(app.nas.requests.filter((request) => request.includes('v2.0'))).toEqual([]);
  });

  test('connects again after a lost connection or a lapsed login, and follows an upgrade from REST', async () => {
    const pass = clock();
    const app = await withApi({ release: 24.1 });
    const { nas } = app;
    for (const change of [() => {}, () => (nas.release = 26), nas.drop, () => (nas.connections[1].role = undefined)]) {
      change();
      pass(6);
      expect((await probe(app, 'POOLED1')).use).toEqual({ kind: 'pool', pool: 'tank' });
    }
    expect(nas.connections.map(({ tries }) => tries)).toEqual([1, 1, 1]);
  });

  test.each(['http', 'ws'])('sends no key to a %s:// address, which would revoke it', async (scheme) => {
    const { nas, check } = await withApi({ tls: false });
    const result = await check({ truenas_base_url: nas.settings.truenas_base_url.replace('http', scheme) });
    expect(result.error).toMatch(/none was sent.*https:\/\//);
    expect(nas).toMatchObject({ revoked: false, requests: ['GET /api/versions'], connections: [] });
  });

  test('stays under the limit on logins while the key is refused', async () => {
    const app = await withApi({}, { truenas_api_key: '8-wrong' });
    for (let start = 0; start < 25; start++) await expect(probe(app)).rejects.toThrow('It refused the API key');
    expect(app.nas.logins).toBe(10);
  });

  test('waits when there are too many calls', async () => {
    expect(named(await (await withApi({ busyFor: 1 })).check(), 'TrueNAS').state).toBe('ok');
  });

  test('takes up a role that is given later', async () => {
    const app = await withApi({ role: 'SHARING_READ' });
    await expect(probe(app)).rejects.toThrow(/may not call disk.query.*Readonly Admin/);
    app.nas.role = 'READONLY_ADMIN';
    expect(await probe(app)).toMatchObject({ busy: false });
  });
});

test.each([
  ['a key that a proxy got revoked', { behindPlainProxy: true }, {}, /expired or was revoked.*proxy.*new API key/],
  ["another user's key", {}, { truenas_user: 'root' }, /refused the API key \(AUTH_ERR\).*TRUENAS_USER/],
  ['a release that needs the user', { release: 27 }, { truenas_user: '' }, /Set TRUENAS_USER/],
  ['no key', {}, { truenas_api_key: '' }, /TRUENAS_API_KEY is not set/],
  ['the limit on logins', { logins: 20 }, {}, /Rate Limit Exceeded.*Try again in a minute/],
  ['a failed call, without the key', { crash: `bad ${KEY}\nTraceback` }, {}, /failed disk.query \(bad 7-\[key\]\)\./],
  ['an answer of another form', { garbled: true }, {}, /unknown form/],
  ['a certificate that is not trusted', {}, { truenas_verify_tls: true }, /not trusted.*TRUENAS_VERIFY_TLS=false/],
  ['a wrong key over REST', { release: 24.1 }, { truenas_api_key: '8-wrong' }, /refused the API key/],
  ['a missing role over REST', { release: 24.1, role: 'SHARING_READ' }, {}, /Readonly Admin/],
  ['REST in the clear', { release: 24.1, tls: false }, {}, /knows 4.*in the clear/],
  ['another machine', { disks: [] }, {}, /knows 0.*the same machine/],
])('the host check names %s', async (_, options, settings, cure) => {
  expect(await problem(await withApi(options, settings))).toMatch(cure);
});

test('a redirect is named and not followed', async () => {
  const elsewhere = await startTrueNas({ disks: disks() });
  const movedTo = elsewhere.settings.truenas_base_url;
  expect(await problem(await withApi({ movedTo }))).toContain(`Set TRUENAS_BASE_URL to where it leads: ${movedTo}`);
  expect(elsewhere.requests).toEqual([]);
});

test.each(['/', '/ui/dashboard', '/api/v2.0', '/api/current'])('the address may end in %s', async (path) => {
  const { nas, check } = await withApi();
  expect((await check({ truenas_base_url: nas.settings.truenas_base_url + path })).ok).toBe(true);
});
