import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BurninClient, BurninError } from '../../src/client/index.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { ENDLESS, SHORT, useRig } from '../burnin/rig.ts';
import { freePort } from '../support/ports.ts';
import { until } from '../support/until.ts';

const token = 'the-admin-token';
const QUICKLY = { intervalMs: 50 };
const rig = useRig({ ADMIN_TOKEN: token });
const connect = (url = rig.app.url) => new BurninClient({ url, token });

/** A reverse proxy under /nas. A test's `meddle` can change or replace each of the app's replies. */
async function startProxy() {
  const proxy = { url: '', requests: [], meddle: (reply, _response) => reply };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    proxy.requests.push(`${method} ${url}`);
    const sent = Buffer.concat(await request.toArray());
    const answer = await fetch(rig.app.url + url.replace(/^\/nas\//, '/'), {
      method,
      headers: { authorization: headers.authorization, 'content-type': 'application/json' },
      body: sent.length > 0 ? sent : undefined,
    });
    const reply = proxy.meddle({ status: answer.status, body: await answer.text() }, response);
    if (reply) response.writeHead(reply.status, reply.headers).end(reply.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  proxy.url = `http://127.0.0.1:${server.address().port}/nas`;
  return proxy;
}

const page = (status) => ({ status, headers: { 'content-type': 'text/html' }, body: '<h1>Hello</h1>' });

describe.concurrent('against the app', () => {
  test('it starts a burn-in, follows it to its end, and reads its records', async () => {
    const client = connect();
    const { serial } = rig.add({ self_test_seconds: { short: 2 } });
    const [{ id }] = await client.start({ drive_ids: [serial], confirm_serials: [serial], plan: 'express' });
    const states = [];
    for await (const { state } of client.follow(id, QUICKLY)) states.push(state);
    expect(states.slice(-2)).toEqual(['running', 'passed']);

    const read = (path) => rig.app.http.read(path);
    expect(await client.waitForJob(id)).toEqual(await read(`burnin/${id}`));
    expect(await client.jobs({ drive_id: serial, state: undefined })).toMatchObject([{ id }]);
    expect((await client.drives()).find((drive) => drive.id === serial).job.id).toBe(id);
    expect(await client.plans()).toEqual(await read('plans'));
    expect(await client.log(id)).toContain('Its serial was confirmed');
    expect((await client.logLines(id, { after: 1 }))[0].line).toBe(2);
    expect(await client.samples(id)).toEqual(await read(`burnin/${id}/samples`));
    expect((await client.surface(id, { stage: 2 })).segments).toHaveLength(8);
    expect(await client.mapfile(id)).toMatch(/^0x0+ +0x0*4000000 +\+$/m);
    expect(await client.jobsCsv({ serial })).toContain(serial);
    expect(await client.audit({ job_id: id, event: 'job_passed' })).toHaveLength(1);
    expect((await client.stats({ days: 3 })).daily).toHaveLength(3);
    expect(await client.status()).toMatchObject({ role: 'admin' });
    expect(await client.health()).toMatchObject({ app: 'up' });
    expect(await client.editDrive(serial, { location: 'Bay 2' })).toMatchObject({ location: 'Bay 2' });
    expect(await client.reset(serial)).toMatchObject({ job: null });
  });

  test('a signal ends a wait but not the job, which can be paused, resumed and cancelled', async () => {
    const client = connect();
    const drive = rig.add(ENDLESS);
    const [{ id }] = await client.start({ drive_ids: [drive.id], plan: 'read_only' });
    const stopping = new AbortController();
    const waiting = client.waitForJob(id, { signal: stopping.signal });
    await drive.testing();
    stopping.abort(new Error('Enough.'));
    await expect(waiting).rejects.toThrow('Enough.');
    expect(await client.pause(id)).toMatchObject({ state: 'paused' });
    expect(await client.resume(id)).toMatchObject({ paused_by: null });
    expect(await client.cancel(id, { operator: 'me' })).toMatchObject({ state: 'cancelled' });
    expect(await client.startSelfTest(drive.id, { type: 'long' })).toMatchObject({ kind: 'self_test' });
    expect(await client.cancelSelfTest(drive.id)).toMatchObject({ state: 'cancelled' });
  });

  test("it reads a drive's history, accepts its counters, and keeps its schedules", async () => {
    const client = connect();
    const { serial } = rig.add({ smart: { crc_errors: 87 } });
    const { readings } = await until(async () => {
      const history = await client.history(serial, { limit: 1, attributes: false });
      return history.readings.length > 0 && history;
    });
    expect(readings).toMatchObject([{ crc_errors: 87, attributes: [] }]);
    expect(await client.accept(serial, { operator: 'me' })).toMatchObject({ accepted: { operator: 'me' } });
    expect(await client.undoAccept(serial)).toMatchObject({ accepted: null });
    await expect(client.locate(serial, { on: true })).rejects.toMatchObject({ code: 'cannot_locate' });
    const { id } = await client.addSchedule({ type: 'short', cron: '0 4 29 2 *', drive_ids: [serial] });
    expect(await client.changeSchedule(id, { type: 'long' })).toEqual(await client.schedule(id));
    expect(await client.schedules()).toMatchObject([{ id, type: 'long' }]);
    await client.removeSchedule(id);
    await expect(client.schedule(id)).rejects.toMatchObject({ code: 'no_such_schedule' });
  });

  test("an error has the API's code, fields and drives", async () => {
    const client = connect();
    const { serial } = rig.add();
    const refused = await client.start({ drive_ids: [serial] }).catch((error) => error);
    expect(refused).toBeInstanceOf(BurninError);
    const drives = [{ drive_id: serial, reason: 'NOT CONFIRMED' }];
    expect(refused).toMatchObject({ status: 409, code: 'start_refused', drives, fields: [] });
    const invalid = { code: 'invalid_input', fields: [{ field: 'plan' }] };
    await expect(client.start({ drive_ids: [serial], plan: 'quick' })).rejects.toMatchObject(invalid);
    await expect(client.drive('a/b?c')).rejects.toMatchObject({ code: 'no_such_drive' });
    await expect(client.waitForJob(99_999)).rejects.toMatchObject({ status: 404, code: 'no_such_job' });
  });

  test('it tests, adds, changes and removes a host, and keeps each list to one host', async ({
    expect,
    onTestFinished,
  }) => {
    const client = connect();
    const disk = { serial: 'BENCH1', model: 'ST8000VN004', kind: 'ata', size_bytes: 2 ** 26, bytes_per_second: 1e10 };
    const bench = await startSimulatedHost({ drives: [disk] });
    onTestFinished(bench.close);
    const login = { ssh_host: bench.env.SSH_HOST, ssh_port: bench.port, ssh_password: bench.password };
    expect(await client.testNewHost(login)).toMatchObject({ ok: true, host_key: bench.fingerprint });
    const added = await client.addHost({ id: 'bench', ...login });
    expect(added).toMatchObject({ id: 'bench', state: 'up', drives: 1, ssh_password_set: true });
    await expect(client.addHost({ id: 'twin', ...login })).rejects.toMatchObject({ status: 409, code: 'same_machine' });
    expect((await client.hosts()).map(({ id }) => id)).toEqual(['default', 'bench']);
    expect(await client.testHost('bench', { ssh_user: 'plain' })).toMatchObject({ ok: false });
    await client.changeHost('bench', { max_parallel_burnins: 7 });
    expect(await client.host('bench')).toMatchObject({ max_parallel_burnins: 7, ssh_user: 'root' });

    const only = { host_id: 'bench' };
    const [job] = await client.start({ drive_ids: ['BENCH1'], ...SHORT });
    await client.waitForJob(job.id, QUICKLY);
    expect(await client.drives(only)).toMatchObject([{ id: 'BENCH1', ...only }]);
    expect((await client.followDrives({ ...only, ...QUICKLY }).next()).value).toMatchObject([{ id: 'BENCH1' }]);
    expect((await client.jobsCsv(only)).trim().split('\n')).toHaveLength(2);
    await expect.poll(() => rig.webhook.accepted.find(({ serial }) => serial === 'BENCH1')).toMatchObject(only);

    expect(await client.removeHost('bench', { operator: 'me' })).toMatchObject({ id: 'bench' });
    await expect(client.host('bench')).rejects.toMatchObject({ status: 404, code: 'no_such_host' });
    expect(await client.jobs(only)).toMatchObject([{ id: job.id }]);
    expect(await client.audit({ ...only, event: 'host_removed' })).toMatchObject([{ operator: 'me' }]);
    expect(await client.audit({ host_id: 'default', event: 'host_removed' })).toEqual([]);
  });
});

describe('through a proxy', () => {
  test('a wait outlasts lost replies and gateway errors, and ends at a refused token', async () => {
    const proxy = await startProxy();
    const drive = rig.add(ENDLESS);
    await drive.start(SHORT);
    const client = connect(`${proxy.url}/`);
    await client.status();
    const unauthorized = JSON.stringify({ error: { code: 'unauthorized', message: 'No.' } });
    const troubles = [
      (_, response) => void response.destroy(),
      () => page(502),
      (reply) => reply,
      () => page(429),
      () => ({ status: 401, body: unauthorized }),
    ];
    proxy.meddle = (...both) => troubles.shift()(...both);
    const onOutage = vi.fn();
    await expect(client.waitForJob(drive.jobId, { ...QUICKLY, onOutage })).rejects.toMatchObject({ status: 401 });
    expect(onOutage.mock.calls.map(([{ code }]) => code)).toEqual(['no_reply', 'unexpected_reply']);
    expect(await connect().cancelAll()).toMatchObject([{ id: drive.jobId }]);
  });

  test('a start whose reply is lost is not sent again, and says that it may have run', async () => {
    const proxy = await startProxy();
    proxy.meddle = (_, response) => void response.destroy();
    const drive = rig.add();
    const starting = connect(proxy.url).start({ drive_ids: [drive.id], ...SHORT });
    await expect(starting).rejects.toThrow(/may have been carried out/);
    expect(proxy.requests).toEqual(['POST /nas/api/v1/burnin/start']);
    expect(await drive.jobs()).toHaveLength(1);
  });

  test("a newer app's fields and values are kept, and a changed type is refused", async () => {
    const proxy = await startProxy();
    const { id } = await rig.add().run(SHORT);
    const changing = (change) => (reply) => ({
      ...reply,
      body: JSON.stringify({ ...JSON.parse(reply.body), ...change }),
    });
    const later = { state: 'rescued', stage_name: 'rescue', plan: 'marathon', failure_reason: 'NOISE', rack: 4 };
    proxy.meddle = changing(later);
    expect(await connect(proxy.url).waitForJob(id)).toMatchObject(later);
    proxy.meddle = changing({ percent: 'all' });
    await expect(connect(proxy.url).job(id)).rejects.toThrow(/not as expected \(percent/);
  });

  test.each([
    ['a page', page(200), /not drive-burnin's API \(HTTP 200, text\/html\)/],
    ["another server's 404", page(404), /not drive-burnin's API \(HTTP 404/],
    ['other JSON', { status: 200, body: '{"hello": 1}' }, /not drive-burnin's API/],
    ['a redirect', { status: 302, headers: { location: '/sign-in' } }, /a redirect to \/sign-in/],
  ])('%s is a clear error', async (_, reply, words) => {
    const proxy = await startProxy();
    proxy.meddle = () => reply;
    await expect(connect(proxy.url).drives()).rejects.toThrow(words);
    await expect(connect(proxy.url).log(1)).rejects.toThrow(words);
  });
});

test('a wait at an address that has never answered fails, and says how to start the app', async () => {
  const waiting = connect(`http://127.0.0.1:${await freePort()}`).waitForJob(1);
  await expect(waiting).rejects.toMatchObject({
    code: 'unreachable',
    message: expect.stringContaining('burnin serve'),
  });
});

test('the address and the token come from the environment', async () => {
  onTestFinished(() => vi.unstubAllEnvs());
  const { APP_PORT } = rig.app.variables;
  for (const [name, value] of Object.entries({ BURNIN_URL: '', APP_HOST: '0.0.0.0', APP_PORT, ADMIN_TOKEN: token })) {
    vi.stubEnv(name, value);
  }
  expect(await new BurninClient().status()).toMatchObject({ role: 'admin' });
  vi.stubEnv('APP_HOST', '::1');
  expect(new BurninClient().url).toBe(`http://[::1]:${APP_PORT}`);
  vi.stubEnv('BURNIN_URL', 'https://nas.example.com/burnin/api/v1/');
  expect(new BurninClient().url).toBe('https://nas.example.com/burnin');
  vi.stubEnv('BURNIN_URL', 'nas:8080');
  expect(() => new BurninClient()).toThrow('BURNIN_URL must be a URL that starts with http://');
  expect(() => connect('https://me:secret@nas.example.com')).toThrow(/^url can't hold a user or a password/);
});
