import { beforeEach, expect, test } from 'vitest';
import { EDITABLE_NAMES } from '../../src/domain/settings/settings.ts';
import { TOKENS } from '../api/support.ts';
import { IN_POOL, quick } from './specs.ts';
import {
  button,
  expectSound,
  hasFocus,
  logIn,
  PHONE,
  press,
  REFUSED,
  rowOf,
  sees,
  type,
  useBrowser,
} from './support.ts';

const { open, useApp } = useBrowser();
const world = useApp([quick('POOL1', IN_POOL), quick('NEW1')], {
  setUp: false,
  env: { ADMIN_TOKEN: TOKENS.admin_token },
});

const SSH_NAMES = EDITABLE_NAMES.filter((name) => name.startsWith('ssh_'));
beforeEach(() => world.app.http.post('settings', Object.fromEntries(SSH_NAMES.map((name) => [name, null]))));

async function openSetup(options = {}) {
  const page = await open(world.app.url, { expected: [REFUSED], ...options });
  await logIn(page, TOKENS.admin_token);
  await sees(page, 'Connect your storage host');
  return page;
}

async function nameHost(page, user, port = world.host.port) {
  await type(page, page.locator('[name=ssh_host]'), world.host.env.SSH_HOST);
  await type(page, page.getByLabel('User'), user);
  await type(page, page.getByLabel('SSH port'), `${port}\n`);
}

async function trustHost(page) {
  await sees(page, '127.0.0.1 is ready.');
  await sees(page, world.host.fingerprint);
  await expectSound(page);
  await press(page, button(page, 'Trust this host and finish'));
  await sees(page.locator('.connection'), '127.0.0.1');
  await sees(rowOf(page, 'NEW1'), 'Ready');
  await sees(rowOf(page, 'POOL1'), 'It is in the imported pool tank.');
  expect((await world.app.http.read('settings')).ssh_host_key).toBe(world.host.fingerprint);
}

test('leads from an empty data folder to the drives with a generated key, all by keyboard', async () => {
  const page = await openSetup();
  await expectSound(page);
  await nameHost(page, 'root');
  // There is nothing to test with yet.
  await button(page, 'Generate a key').waitFor();
  expect(await button(page, 'Test connection').count()).toBe(0);
  await press(page, button(page, 'Generate a key'));
  const publicKey = await page.getByLabel('Public key').inputValue();
  await expectSound(page);

  await press(page, button(page, 'Test connection'));
  await sees(page, '127.0.0.1 is not ready.');
  await expectSound(page);
  world.host.authorize(publicKey);
  await press(page, button(page, 'Test again'));
  await trustHost(page);
});

test('takes a password for the login and sudo, on a phone, and goes back to a refused field', async () => {
  const page = await openSetup({ viewport: PHONE });
  await nameHost(page, 'asker', 70_000);
  await page.getByRole('radio', { name: 'A password' }).check();
  await page.getByLabel('SSH password').fill(world.host.password);
  await button(page, 'Test connection').click();
  await expect.poll(() => hasFocus(page.getByLabel('SSH port'))).toBe(true);
  await sees(page, '65535');

  await type(page, page.getByLabel('SSH port'), `${world.host.port}\n`);
  await button(page, 'Test connection').click();
  await trustHost(page);
});

test('takes an uploaded key, and asks before it trusts a changed host key', async () => {
  const page = await openSetup();
  await nameHost(page, 'admin');
  await page.getByRole('radio', { name: 'My own key' }).check();
  const buffer = Buffer.from(world.host.env.SSH_KEY);
  await page.getByLabel('Upload a key file').setInputFiles({ name: 'id_ed25519', mimeType: 'text/plain', buffer });
  await expect.poll(() => page.getByLabel('Private key').inputValue()).toContain('PRIVATE KEY');
  await button(page, 'Test connection').click();
  await trustHost(page);

  await world.app.http.post('settings', { ssh_host_key: `SHA256:${'A'.repeat(43)}` });
  await button(page, 'Review the key').click();
  await sees(page.getByRole('dialog'), world.host.fingerprint);
  await button(page, 'Trust this key').click();
  await sees(page.locator('.connection'), '127.0.0.1');
  expect(await page.getByRole('alert').count()).toBe(0);
});
