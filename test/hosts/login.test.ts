import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { describe, expect, test } from 'vitest';
import { generateKey } from '../../src/host/keys.ts';
import { runBurnin } from '../support/command.ts';
import { testFolder } from '../support/folder.ts';
import { freePort } from '../support/ports.ts';
import { named, reach, simulate } from './support.ts';

describe('logging in', () => {
  test('takes a key, a key file or a password', async () => {
    const { simulated, login, check } = await simulate();
    const file = join(testFolder(), 'key');
    writeFileSync(file, login.ssh_key.replaceAll('\n', '\r\n'));
    for (const way of [{}, { ssh_key: '', ssh_key_file: file }, { ssh_key: '', ssh_password: simulated.password }]) {
      expect(await check(way)).toMatchObject({ ok: true, error: null, host_key: simulated.fingerprint });
    }
  });

  test('tries the password when the key is refused', async () => {
    const { simulated, check } = await simulate();
    expect((await check({ ssh_key: generateKey().private_key, ssh_password: simulated.password })).ok).toBe(true);
  });

  test('opens an encrypted key with its passphrase, and says when that is missing or wrong', async () => {
    const { simulated, check } = await simulate();
    const passphrase = 'open sesame';
    const pair = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256, passphrase, cipher: 'aes256-ctr', rounds: 2 });
    simulated.authorize(pair.public);
    const withPassphrase = (ssh_key_passphrase) => check({ ssh_key: pair.private, ssh_key_passphrase });
    expect((await withPassphrase(passphrase)).ok).toBe(true);
    expect((await withPassphrase('')).error).toContain('Set SSH_KEY_PASSPHRASE');
    expect((await withPassphrase('open barley')).error).toContain('SSH_KEY_PASSPHRASE does not open this key');
  });

  test.each([
    ['an unknown key', { ssh_key: generateKey().private_key }, /refused the login of root.*authorized keys/],
    ['a wrong password', { ssh_key: '', ssh_password: 'wrong' }, /refused the login of root.*SSH_PASSWORD/],
    ['nothing to log in with', { ssh_key: '' }, /Set SSH_KEY, SSH_KEY_FILE or SSH_PASSWORD/],
    ['a key file that is not there', { ssh_key: '', ssh_key_file: '/no/such/key' }, /SSH_KEY_FILE can't be read/],
  ])('names %s', async (_, changes, cure) => {
    const result = await (await simulate()).check(changes);
    expect(result.ok).toBe(false);
    expect(result.checks).toEqual([{ name: 'Login', state: 'failed', text: expect.stringMatching(cure) }]);
  });

  test('names a public key that was given for the private one', async () => {
    const ssh_key_file = join(testFolder(), 'key.pub');
    writeFileSync(ssh_key_file, generateKey().public_key);
    expect((await (await simulate()).check({ ssh_key: '', ssh_key_file })).error).toContain('This is a public key');
  });

  test('names a port where nothing listens', async () => {
    const result = await (await simulate()).check({ ssh_port: await freePort() });
    expect(named(result, 'Connection').text).toMatch(/can't be reached.*SSH_HOST and SSH_PORT/);
  });
});

describe('sudo', () => {
  test.each([
    ['root', 'Not needed, as the user is root.', ['no', '']],
    ['admin', 'Commands run as root through sudo.', ['yes', '']],
    ['ubuntu', 'Commands run as root through sudo with a password.', ['yes', 'the password']],
    ['asker', 'Commands run as root through sudo with a password.', ['yes', 'the password']],
  ])('%s can run a step, and sudo gets the password only if it asks', async (ssh_user, text, launchedWith) => {
    const { simulated, login, calls } = await simulate();
    const { host, check, drive } = reach({ ...login, ssh_user, ssh_password: simulated.password });
    expect(named(await check(), 'sudo')).toEqual({ name: 'sudo', state: 'ok', text });

    const step = { runId: randomUUID(), launch: 1 };
    await host.runStep(step, await drive('ZL2ABC'), [], { TASK: 'clear' });
    expect(await host.stepReport(step)).toMatchObject({ end: { how: 'finished' }, cleared: true });
    const [, sudo, password] = calls.findLast(([name]) => name === 'launch_step');
    expect([sudo, password.replace(simulated.password, 'the password')]).toEqual(launchedWith);
  });

  test.each([
    ['asker', '', "SSH_PASSWORD is not set. Set that to asker's password"],
    ['asker', 'wrong', 'it refused SSH_PASSWORD'],
    ['ubuntu', 'wrong', 'it refused SSH_PASSWORD'],
    ['plain', '', /not in the sudoers file.*Let plain run all commands/],
  ])('%s with the password "%s" is told why not', async (ssh_user, ssh_password, why) => {
    const { host, check, calls } = await simulate(undefined, { ssh_user, ssh_password });
    const result = await check();
    expect(named(result, 'sudo')).toMatchObject({ state: 'failed', text: expect.stringMatching(why) });
    expect(result.error).toContain('Or log in as root');
    await expect(host.drives(0)).rejects.toMatchObject({ kind: 'sudo' });
    expect(host.status()).toMatchObject({ state: 'down', error: result.error });
    expect(calls).toEqual([]);
  });
});

test('the host key is pinned at first contact, and another is refused until it is accepted', async () => {
  const { simulated, host, settings, calls, check } = await simulate();
  expect(named(await check(), 'Host key').text).toContain('not pinned yet');
  await host.drives(0);
  expect(settings.current().ssh_host_key).toBe(simulated.fingerprint);

  const old = `SHA256:${'A'.repeat(43)}`;
  settings.save({ ssh_host_key: old });
  calls.length = 0;
  await expect(host.drives(0)).rejects.toThrow(`has changed from ${old} to ${simulated.fingerprint}`);
  expect(host.status()).toMatchObject({ state: 'down', changed_host_key: simulated.fingerprint });
  expect(await check({ ssh_host_key: old })).toMatchObject({
    host_key: simulated.fingerprint,
    checks: [{ name: 'Host key', state: 'failed' }],
  });
  expect(settings.current().ssh_host_key).toBe(old);
  expect(calls).toEqual([]);

  settings.save({ ssh_host_key: host.status().changed_host_key });
  expect(await host.drives(0)).toHaveLength(1);
});

test('burnin check-host prints each check, and exits 1 if one failed', async () => {
  const { simulated } = await simulate();
  const cwd = testFolder();
  const run = () => runBurnin(['check-host'], { cwd, env: { ...simulated.env, DATA_DIR: cwd } });
  expect(await run()).toMatchObject({ code: 0, stdout: expect.stringMatching(/^ok +Login.*The host is ready/s) });

  simulated.missingTools.add('badblocks');
  const { code, stdout, stderr } = await run();
  expect(code).toBe(1);
  expect(stdout).toMatch(/^FAILED +badblocks +The host has no badblocks. Install the package e2fsprogs/m);
  expect(stderr).toContain('The host is not ready');
});
