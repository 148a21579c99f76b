import { once } from 'node:events';
import { createServer } from 'node:net';
import ssh2 from 'ssh2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { generateKey } from '../../src/host/keys.ts';
import { SHORT, useRig } from '../burnin/rig.ts';
import { testFolder } from '../support/folder.ts';
import { freePort } from '../support/ports.ts';
import { startRelay } from '../support/relay.ts';
import { until } from '../support/until.ts';
import { addHost, hostIs, loginOf, refusalOf, shows, startMachine } from './support.ts';

const rig = useRig({ SSH_PASSWORD: "the app's own password", TRUENAS_API_KEY: '1-of-the-first-host' });
const http = () => rig.app.http;

/** An SSH server that lets nobody in, and notes each password that it is offered. */
async function startStranger() {
  const seen = { logins: 0, passwords: [] };
  const ssh = new ssh2.Server({ hostKeys: [generateKey().private_key] }, (client) => {
    client.on('error', () => {});
    client.on('authentication', (attempt) => {
      seen.logins++;
      if (attempt.method === 'password') seen.passwords.push(attempt.password);
      attempt.reject(['publickey', 'password']);
    });
  });
  const server = createServer((socket) => ssh.injectSocket(socket.on('error', () => {}))).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { seen, address: { ssh_host: '127.0.0.1', ssh_port: server.address().port } };
}

async function otherAddressOf(machine) {
  const relay = await startRelay(machine.env);
  onTestFinished(relay.close);
  return { relay, ssh_port: Number(relay.env.SSH_PORT) };
}

describe('adding a host', () => {
  test('lists its drives and pins its key at once, shows no secret, and lasts through a restart', async () => {
    const machine = await startMachine();
    const drive = rig.addTo(machine);
    await addHost(rig, 'bench', { machine, ssh_user: 'asker', ssh_password: machine.password, operator: 'me' });
    const hosts = await http().read('hosts');
    const shown = { ssh_host_key: machine.fingerprint, ssh_password_set: true, truenas_api_key_set: false };
    expect(hosts).toMatchObject([{ id: 'default' }, { id: 'bench', state: 'up', drives: 1, jobs: 0, ...shown }]);
    const audit = await http().read('audit?host_id=bench');
    expect(audit).toMatchObject([{ event: 'host_added', operator: 'me', host_id: 'bench' }]);
    expect(JSON.stringify([hosts, audit])).not.toMatch(new RegExp(`${machine.password}|PRIVATE KEY|own password`));

    await rig.restart();
    expect(await drive.run(SHORT)).toMatchObject({ state: 'passed', host_id: 'bench' });
    expect(await http().read('hosts/bench')).toMatchObject({ jobs: 1, open_jobs: 0, ...shown });
  });

  test("with no key of its own it uses the app's, but never the app's password", async () => {
    const [machine, stranger] = [await startMachine(), await startStranger()];
    machine.authorize((await http().read('settings')).ssh_public_key);
    await addHost(rig, 'keyless', { machine, ssh_key: undefined });
    expect(await http().read('hosts/keyless')).toMatchObject({ state: 'up', ssh_key_set: false });

    await addHost(rig, 'stranger', { ...stranger.address, ssh_key: undefined });
    expect((await hostIs(rig, 'stranger', 'down')).error).toMatch(/refused the login.*\(ssh_user and/);
    expect((await http().post('hosts/stranger/test')).body.error).toContain('(ssh_user and');
    expect(stranger.seen.passwords).toEqual([]);
  });

  test('refuses a machine that is a host already, under any address or user, and takes its clone', async () => {
    const folder = testFolder();
    const [machine, clone] = [await startMachine({ folder }), await startMachine({ folder })];
    await addHost(rig, 'original', { machine });
    const { ssh_port } = await otherAddressOf(machine);
    for (const more of [{}, { ssh_port, ssh_user: 'admin' }, loginOf(rig.host)]) {
      const again = { id: 'again', ...loginOf(machine), ...more };
      expect(refusalOf(await http().post('hosts', again))).toEqual([409, 'same_machine']);
      expect((await http().post('hosts/test', again)).body.error).toContain('same machine');
    }
    await machine.reboot();
    await hostIs(rig, 'original', 'up');
    await addHost(rig, 'clone', { machine: clone });
    expect(await http().read('hosts/clone')).toMatchObject({ state: 'up', ssh_host_key: machine.fingerprint });
  });

  test('one that was off, and turns out to be a host already, is not used', async () => {
    const drive = rig.add();
    const { relay, ssh_port } = await otherAddressOf(rig.host);
    relay.set('down');
    await addHost(rig, 'twin', { machine: rig.host, ssh_port });
    relay.set('up');
    await expect
      .poll(async () => (await http().read('hosts/twin')).error)
      .toContain('same machine as the host default');
    expect(await drive.run()).toMatchObject({ state: 'passed', host_id: 'default' });
    expect(await http().read('hosts/twin')).toMatchObject({ state: 'down', drives: 0 });
  });

  test.each([
    [{ id: undefined }, 'id'],
    [{ id: '../x' }, 'id'],
    [{ id: 'x'.repeat(33) }, 'id'],
    [{ ssh_host: undefined }, 'ssh_host'],
    [{ ssh_host: 'root@nas' }, 'ssh_host'],
    [{ ssh_port: 0 }, 'ssh_port'],
    [{ ssh_key: 'ssh-ed25519 AAAA' }, 'ssh_key'],
    [{ ssh_key_file: '/etc/shadow' }, 'ssh_key_file'],
    [{ smtp_host: 'mail' }, 'smtp_host'],
    [{ max_parallel_burnins: 61 }, 'max_parallel_burnins'],
  ])('refuses %j, and names the field', async (bad, field) => {
    const { status, body } = await http().post('hosts', {
      id: 'bad',
      ssh_host: '127.0.0.1',
      ssh_port: await freePort(),
      ...bad,
    });
    expect([status, body.error.fields.map((each) => each.field)]).toEqual([400, [field]]);
    expect(await http().read('hosts')).toHaveLength(1);
  });

  test('refuses an id that is taken, in either case, also by a request that came just before', async () => {
    const [one, other] = [await startMachine(), await startMachine()];
    expect(refusalOf(await http().post('hosts', { id: 'Default', ...loginOf(one) }))).toEqual([409, 'host_exists']);
    const replies = await Promise.all(
      [one, other].map((each) => http().post('hosts', { id: 'twice', ...loginOf(each) })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([201, 409]);
    await http().delete('hosts/twice');
  });
});

describe('changing a host', () => {
  test('with an open job, it follows its pinned key to a new address, and goes nowhere else', async () => {
    const [machine, stranger] = [await startMachine(), await startStranger()];
    await addHost(rig, 'busy', { machine, ssh_user: 'asker', ssh_password: machine.password });
    const drive = rig.addTo(machine);
    await drive.startHeld();
    for (const away of [stranger.address, { ssh_port: await freePort() }, loginOf(rig.host)])
      expect(refusalOf(await http().patch('hosts/busy', away))).toEqual([409, 'host_busy']);
    expect(refusalOf(await http().delete('hosts/busy'))).toEqual([409, 'host_busy']);
    expect(stranger.seen.logins).toBe(0);

    const { ssh_port } = await otherAddressOf(machine);
    const { body } = await http().patch('hosts/busy', { ssh_port });
    expect(body).toMatchObject({ ssh_port, state: 'up', ssh_host_key: machine.fingerprint, ssh_password_set: true });
    drive.release();
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
  });

  test('pointed at another machine, it leaves its password, its pinned key and its drives behind', async () => {
    const [machine, next, stranger] = [await startMachine(), await startMachine(), await startStranger()];
    const drive = rig.addTo(machine);
    await addHost(rig, 'moving', { machine, ssh_password: machine.password });
    expect((await http().post('hosts/moving/test', stranger.address)).body.error).toContain('refused the login');
    expect(refusalOf(await http().patch('hosts/moving', loginOf(rig.host)))).toEqual([409, 'same_machine']);

    expect((await http().patch('hosts/moving', stranger.address)).body).toMatchObject({ ssh_password_set: false });
    await hostIs(rig, 'moving', 'down');
    expect(stranger.seen).toEqual({ logins: expect.toSatisfy((count) => count > 0), passwords: [] });
    expect((await http().patch('hosts/moving', loginOf(next))).body).toMatchObject({ ssh_host_key: next.fingerprint });
    await shows(rig, drive, { present: false });
  });

  test('its TrueNAS key goes only to the server that it was given for', async () => {
    const at = async () => `https://127.0.0.1:${await freePort()}`;
    const truenas_base_url = await at();
    await addHost(rig, 'nas', { truenas_base_url, truenas_api_key: '2-secret' });
    const keptWith = async (changes) => (await http().patch('hosts/nas', changes)).body.truenas_api_key_set;
    expect((await http().post('hosts/nas/test')).body.checks.at(-1)).toMatchObject({
      name: 'TrueNAS',
      state: 'failed',
    });
    expect(await keptWith({ truenas_base_url: `${truenas_base_url}/ui` })).toBe(true);
    expect(await keptWith({ truenas_base_url: await at() })).toBe(false);
  });

  test('a reply can be edited and sent back, and null gives the default', async () => {
    await addHost(rig, 'edited');
    const edited = { ...(await http().read('hosts/edited')), max_parallel_burnins: '7' };
    expect((await http().patch('hosts/edited', edited)).body).toMatchObject({
      max_parallel_burnins: 7,
      ssh_key_set: true,
    });
    expect((await http().read('audit?event=host_changed'))[0].message).toBe('Changed max_parallel_burnins to 7.');
    expect((await http().patch('hosts/edited', { max_parallel_burnins: null })).body.max_parallel_burnins).toBe(2);
    for (const bad of [{ id: 'other' }, { ssh_host: '' }, { temp_crit_c: 60 }])
      expect(refusalOf(await http().patch('hosts/edited', bad))).toEqual([400, 'invalid_input']);
    expect(refusalOf(await http().patch('hosts/nobody', {}))).toEqual([404, 'no_such_host']);
  });

  test('the host default has the same rules, and POST settings has none of them', async () => {
    const drive = rig.add();
    await drive.startHeld();
    const nowhere = { ssh_port: await freePort() };
    expect(refusalOf(await http().patch('hosts/default', nowhere))).toEqual([409, 'host_busy']);
    await http().patch('hosts/default', { max_parallel_burnins: 59 });
    expect(await http().read('settings')).toMatchObject({ max_parallel_burnins: 59 });
    await rig.set(nowhere);
    await drive.reaches('interrupted');
    await rig.set({ ssh_port: null });
    drive.release();
    expect(await drive.ended()).toMatchObject({ state: 'passed' });
  });
});

test('a removed host is let go, and its history stays', async () => {
  const machine = await addHost(rig, 'old');
  const drive = rig.addTo(machine);
  await drive.run(SHORT);
  expect(await http().delete('hosts/old', { operator: 'me' })).toMatchObject({ status: 200, body: { id: 'old' } });
  await until(() => machine.connections() === 0);
  expect(refusalOf(await http().get('hosts/old'))).toEqual([404, 'no_such_host']);
  expect(await http().read('burnin?host_id=old')).toMatchObject([{ id: drive.jobId, state: 'passed' }]);
  expect((await http().read('audit?host_id=old&event=host_removed'))[0]).toMatchObject({ operator: 'me' });
  await shows(rig, drive, { present: false, host_id: 'old' });
  expect((await drive.request(SHORT)).body.error.drives[0].reason).toBe('DRIVE MISSING');
});

test('with default removed, the app works on with its other host', async () => {
  const machine = await addHost(rig, 'only');
  expect((await http().delete('hosts/default')).status).toBe(200);
  const drive = rig.addTo(machine);
  expect(await drive.run(SHORT)).toMatchObject({ state: 'passed' });
  expect(await http().read('status')).toMatchObject({ host: { state: 'not_set' }, hosts: [{ id: 'only' }] });
  expect(await http().read('drives')).toMatchObject([{ id: drive.id }]);
  expect(await http().read('/health')).toMatchObject({ status: 'ok' });
});
