import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { SHELF } from '../../src/simulator/demo-shelf.ts';
import { createSandbox, spawnTestApp } from '../support/app.ts';
import { spawnBurnin } from '../support/command.ts';
import { until } from '../support/until.ts';

// It stands for everything real that a user's settings can name.
let contacts = 0;
const real = createServer((socket) => {
  contacts += 1;
  socket.destroy();
});
let app;
let realPort;

beforeAll(async () => {
  await once(real.listen(0, '127.0.0.1'), 'listening');
  realPort = real.address().port;
  const address = `127.0.0.1:${realPort}`;
  const realSettings = {
    ...{ SSH_HOST: '127.0.0.1', SSH_PORT: `${realPort}`, SSH_PASSWORD: 'hunter2', SSH_KEY_FILE: 'missing' },
    ...{ TRUENAS_BASE_URL: `http://${address}`, TRUENAS_API_KEY: 'key', TEMPORAL_ADDRESS: address, DB_PATH: 'real.db' },
    ...{ SMTP_HOST: '127.0.0.1', SMTP_PORT: `${realPort}`, SMTP_TO: 'a@example.com', SMTP_MODE: 'not even valid' },
    ...{ WEBHOOK_URL: `http://${address}`, ALERT_COMMAND: 'touch alerted' },
  };
  app = await spawnTestApp(realSettings, { command: 'demo' });
});
afterAll(async () => {
  await app?.close();
  real.close();
});

const untilPrinted = (pattern) => until(() => pattern.test(app.output()), { what: `${pattern}` });

test('it starts burn-ins by itself, prints a pass and a failure, and leaves drives for the user', async () => {
  expect(app.output()).toContain(app.url);
  await untilPrinted(new RegExp(`${SHELF.pending.serial} .* failed, PENDING SECTORS`));
  await untilPrinted(new RegExp(`${SHELF.quick.serial} .* passed`));
  expect(app.output()).not.toContain('null');
  const drives = await app.http.read('drives');
  expect(drives.filter(({ job, availability }) => !job && availability === 'free').length).toBeGreaterThan(3);
});

test('neither Settings nor a test button can aim it at another host', async () => {
  for (const path of ['settings', 'settings/test-ssh']) {
    for (const change of [{ ssh_port: realPort }, { ssh_host: 'localhost' }]) {
      expect(JSON.stringify((await app.http.post(path, change)).body)).toContain('only its simulated host');
    }
  }
  const real = { ssh_host: '127.0.0.1', ssh_port: realPort };
  const replies = await Promise.all([
    app.http.post('hosts', { id: 'real', ...real }),
    app.http.post('hosts/test', real),
    app.http.post('hosts/default/test', real),
    app.http.patch('hosts/default', real),
    app.http.delete('hosts/default'),
  ]);
  for (const { body } of replies) expect(body.error.message).toContain('only its simulated host');
  expect((await app.http.post('settings/test-ssh')).body.ok).toBe(true);
});

test('it works again on the same folder, whatever login was saved', async () => {
  expect((await app.http.post('settings', { ssh_user: 'plain' })).status).toBe(200);
  await app.kill();
  await app.start();
  await untilPrinted(new RegExp(`${SHELF.pending.serial} .* failed`));
  await untilPrinted(new RegExp(`${SHELF.quick.serial} .* surface scan`));
  expect((await app.stop()).code).toBe(0);
});

test('it touched nothing real, and wrote only in DATA_DIR/demo', () => {
  expect(contacts).toBe(0);
  expect(readdirSync(app.folder)).toEqual(['data']);
  expect(readdirSync(join(app.folder, 'data'))).toEqual(['demo']);
});

test('the simulated host alone prints a login that check-host accepts', async () => {
  const { folder, variables, burnin, remove } = await createSandbox();
  onTestFinished(remove);
  const host = spawnBurnin(['simulated-host', '--port', variables.APP_PORT], { cwd: folder, env: variables });
  onTestFinished(() => void process.kill(host.pid, 'SIGKILL'));
  await until(() => host.output().includes('SSH_HOST_KEY='));
  const login = Object.fromEntries([...host.output().matchAll(/(SSH_\w+)=(.*)/g)].map((match) => match.slice(1)));
  expect(await burnin(['check-host'], login)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('host is ready'),
  });
});
