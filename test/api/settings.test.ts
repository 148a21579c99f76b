import ssh2 from 'ssh2';
import { expect, test, vi } from 'vitest';
import { settingsReplySchema } from '../../src/api/schemas/settings.ts';
import { SECRET_NAMES } from '../../src/domain/settings/settings.ts';
import { generateKey } from '../../src/host/keys.ts';
import { bearer, expectError, expectInvalid, startApi } from './support.ts';

const keyIn = (line) => line.split(' ').slice(0, 2);

test('no secret is in a reply, the audit or the log, and posting a reply back changes nothing', async () => {
  const environment = {
    admin_token: 'SECRET-admin',
    readonly_token: 'SECRET-readonly',
    truenas_api_key: 'SECRET-api',
    alert_command: 'notify SECRET',
  };
  const { get, post, settings, store, logged } = await startApi({ environment });
  const admin = bearer(environment.admin_token);
  const { private_key, public_key } = generateKey();
  const secrets = {
    ssh_password: 'SECRET-ssh',
    ssh_key: private_key,
    ssh_key_passphrase: 'SECRET-phrase',
    smtp_password: 'SECRET-smtp',
    webhook_url: 'https://hooks.example/SECRET',
  };
  const saved = await post('settings', { ssh_host: 'nas', smtp_host: 'mail', ...secrets }, admin);
  const refused = await post('settings', { webhook_url: 'SECRET' }, admin);
  const read = await get('settings', admin);
  const everything = [saved.text, refused.text, read.text, (await get('audit', admin)).text, ...logged].join();
  expect(everything).not.toMatch(/SECRET|PRIVATE KEY/);
  expect(settingsReplySchema.strict().parse(read.body)).toEqual(saved.body);
  expect(SECRET_NAMES.filter((name) => read.body[`${name}_set`] !== true)).toEqual([]);
  expect(keyIn(read.body.ssh_public_key)).toEqual(keyIn(public_key));

  const before = [settings.current(), store.settings.all()];
  expect((await post('settings', read.body, admin)).body).toEqual(read.body);
  expect([settings.current(), store.settings.all()]).toEqual(before);
  expect((await post('settings', { webhook_url: '' }, admin)).body.webhook_url_set).toBe(false);
});

test('a reply that is edited and posted back is saved as it reads', async () => {
  const { get, post } = await startApi({ environment: { ssh_host: 'nas', ssh_host_key: 'SHA256:old' } });
  const { body } = await get('settings');
  const edits = { smtp_mode: 'ssl', ssh_host: 'other' };
  expect((await post('settings', { ...body, ...edits })).body).toEqual({ ...body, ...edits, ssh_host_key: '' });
  expectInvalid(await post('settings', { ...body, app_port: 1 }), 'app_port');
});

test('a POST changes what it names, as people paste it, or nothing', async () => {
  const { get, post } = await startApi();
  const { body } = await post('settings', { max_parallel_burnins: ' 9 ', smtp_alert_on_pass: 'YES', operator: 'me' });
  expect(body).toMatchObject({ max_parallel_burnins: 9, smtp_alert_on_pass: true, temp_crit_c: 55 });
  expect(body.warnings).toHaveLength(1);
  expect((await get('audit')).body).toMatchObject([{ event: 'settings_changed', operator: 'me' }]);

  for (const [name, value] of Object.entries({ max_parallel_burnins: 61, ssh_hots: 'nas', admin_token: 'mine' })) {
    expectInvalid(await post('settings', { ssh_user: 'other', [name]: value }), name);
  }
  expect((await get('settings')).body).toEqual(body);
});

test('a key that could not be used is named with its cure, and not saved', async () => {
  const { post, settings } = await startApi();
  const locked = ssh2.utils.generateKeyPairSync('ecdsa', {
    bits: 256,
    passphrase: 'right',
    cipher: 'aes256-ctr',
    rounds: 1,
  });
  const publicKey = await post('settings', { ssh_key: locked.public });
  expectInvalid(publicKey, 'ssh_key');
  expect(publicKey.body.error.message).toMatch(/public/i);
  expectInvalid(await post('settings', { ssh_key: locked.private, ssh_key_passphrase: 'wrong' }), 'ssh_key');
  expect(settings.current().ssh_key).toBe('');

  const pasted = { ssh_key: locked.private.replaceAll('\n', '\r\n'), ssh_key_passphrase: 'right' };
  expect(keyIn((await post('settings', pasted)).body.ssh_public_key)).toEqual(keyIn(locked.public));
  expectInvalid(await post('settings', { ssh_key_passphrase: 'wrong' }), 'ssh_key');
});

test('a generated key is saved, shows only its public half, and replaces another only when told to', async () => {
  const { get, post, settings } = await startApi();
  const { body } = await post('settings/generate-key');
  const { ssh_key } = settings.current();
  expect(Object.keys(body)).toEqual(['public_key']);
  expect(keyIn((await get('settings')).body.ssh_public_key)).toEqual(keyIn(body.public_key));

  expectError(await post('settings/generate-key'), 409, 'key_exists');
  expect(settings.current().ssh_key).toBe(ssh_key);
  await post('settings/generate-key', { replace: true });
  expect(settings.current().ssh_key).not.toBe(ssh_key);

  const withFile = await startApi({ environment: { ssh_key_file: 'id_ed25519' } });
  expectError(await withFile.post('settings/generate-key'), 409, 'key_exists');
});

test.each([
  ['test-ssh', 'checkHost', 'ssh'],
  ['test-smtp', 'testSmtp', 'smtp'],
])('%s tries values unsaved, and takes a saved password to no other host', async (route, dependency, prefix) => {
  const [host, password] = [`${prefix}_host`, `${prefix}_password`];
  const result = { ok: false, error: 'No answer.' };
  const tester = vi.fn(async (_settings) => result);
  const { post, settings } = await startApi({ [dependency]: tester });
  await post('settings', { [host]: 'mine', [password]: 'saved' });

  expect(await post(`settings/${route}`)).toMatchObject({ status: 200, body: result });
  await post(`settings/${route}`, { [host]: 'other' });
  await post(`settings/${route}`, { [host]: 'other', [password]: 'typed' });
  expectInvalid(await post(`settings/${route}`, { [host]: 'not a host' }), host);
  const tried = tester.mock.calls.map(([given]) => `${given[host]}:${given[password]}`);
  expect(tried).toEqual(['mine:saved', 'other:', 'other:typed']);
  expect(settings.current()).toMatchObject({ [host]: 'mine', [password]: 'saved' });
});

test('test-webhook tries a URL unsaved', async () => {
  const testWebhook = async ({ webhook_url }) => ({ ok: webhook_url === 'https://hooks.example/1', error: null });
  const { get, post } = await startApi({ testWebhook });
  expect((await post('settings/test-webhook', { webhook_url: 'https://hooks.example/1' })).body.ok).toBe(true);
  expect((await get('settings')).body.webhook_url_set).toBe(false);
});
