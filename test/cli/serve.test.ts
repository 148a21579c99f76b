import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SEARCH_ATTRIBUTES } from '../../src/domain/job/workflow-contract.ts';
import { spawnTestApp } from '../support/app.ts';
import { httpClient } from '../support/http.ts';
import { freePort, isFree } from '../support/ports.ts';
import { until } from '../support/until.ts';
import { arePortsFree, isAlive, portsOf, untilTemporalIs } from './checks.ts';

// One app goes through these in order, as each start costs seconds.
let app;
beforeAll(async () => {
  app = await spawnTestApp({ APP_URL: 'https://burnin.example.com', SMTP_PASSWORD: 'hunter2' });
});
afterAll(() => app?.close());

const printedToken = () => /Admin token +(\S+)/.exec(app.output())[1];
const asAdmin = () => httpClient(app.url, printedToken());

test('with no host it starts, says so, and prints its addresses and the token that it made', async () => {
  expect(app.output()).toContain('No host is set');
  expect(app.output()).toContain(`http://127.0.0.1:${app.variables.TEMPORAL_UI_PORT}`);
  expect(await app.http.read('/health')).toMatchObject({ temporal: 'up', worker: 'up', host: 'not_set' });
  expect((await app.http.get('drives')).status).toBe(401);
  expect(await asAdmin().read('drives')).toEqual([]);
  expect((await fetch(`http://127.0.0.1:${app.variables.TEMPORAL_UI_PORT}`)).status).toBe(200);
});

test.runIf(process.platform === 'linux')(
  'Temporal listens on one loopback address, and inherits no secret',
  async () => {
    for (const port of portsOf(app)) expect(await isFree(port, '127.0.0.2')).toBe(true);
    expect(readFileSync(`/proc/${app.temporalPid()}/environ`, 'utf8')).not.toContain('hunter2');
  },
);

test('only the owner can read the data folder', () => {
  const paths = ['.', ...readdirSync(app.dataDir)].map((name) => join(app.dataDir, name));
  expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
});

test('burnin temporal reaches its server, which has the search attributes', async () => {
  const { code, stdout } = await app.burnin(['temporal', 'operator', 'search-attribute', 'list', '-o', 'json']);
  expect(code).toBe(0);
  expect(Object.keys(JSON.parse(stdout).customAttributes)).toEqual(
    expect.arrayContaining(Object.values(SEARCH_ATTRIBUTES)),
  );
  expect((await app.burnin(['temporal', 'workflow', 'describe', '--workflow-id', 'none'])).code).toBe(1);
});

test('check-host uses what was saved, while the app runs', async () => {
  const port = await freePort();
  await asAdmin().post('settings', { ssh_host: '127.0.0.1', ssh_port: port, ssh_password: 'hunter2' });
  expect(await app.burnin(['check-host'])).toMatchObject({ code: 1, stderr: expect.stringContaining(`${port}`) });
});

test('a second copy on the folder is refused, and the first goes on', async () => {
  const server = app.temporalPid();
  const { code, stderr } = await app.burnin(['serve']);
  expect(code).toBe(1);
  expect(stderr).toMatch(/^burnin: Another copy is already running on .* another DATA_DIR\.\n$/);
  expect(isAlive(server)).toBe(true);
});

test('kill -9 leaves no server and no lock; the token is kept, and a host that is down is no obstacle', async () => {
  const token = printedToken();
  await app.kill();
  await until(() => arePortsFree(app));
  await app.start();
  expect(printedToken()).toBe(token);
  await until(async () => (await app.http.read('/health')).host === 'down');
  await untilTemporalIs(app, 'up');
});

test('Ctrl-C stops everything, with no complaint', async () => {
  const before = app.output().length;
  expect(await app.stop()).toMatchObject({ code: 0, stderr: '' });
  expect(app.output().slice(before)).not.toMatch(/ERROR|Temporal|worker/);
  expect(await arePortsFree(app)).toBe(true);
});

test('with LOG_FORMAT=json every line is JSON, whoever prints it, and none holds the token', async () => {
  const token = printedToken();
  const linesOf = ({ stdout, stderr }) =>
    (stdout + stderr)
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  const line = (level, text) => expect.objectContaining({ level, msg: expect.stringContaining(text) });
  const noisy = join(app.folder, 'noisy.cjs');
  writeFileSync(
    noisy,
    "process.on('SIGUSR2', () => { console.error('a\\n%s', 'library'); process.emitWarning('old'); });",
  );
  writeFileSync(join(app.folder, '.env'), 'LOG_FORMAT=JSON\nSSH_HOTS=nas\n');

  const refused = await app.burnin(['serve'], { APP_PORT: 'eighty', LOG_LEVEL: 'silent' });
  expect([refused.code, ...linesOf(refused)]).toEqual([1, line('warn', 'SSH_HOTS'), line('fatal', 'APP_PORT must be')]);

  await app.start({ LOG_LEVEL: 'trace', NODE_OPTIONS: `--require ${noisy}` });
  await httpClient(app.url, token).read('drives');
  process.kill(app.pid(), 'SIGUSR2');
  await until(() => app.output().includes('Warning: old'));
  const lines = linesOf(await app.stop());
  expect(lines).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ url: app.url, admin_token_file: join(app.dataDir, 'admin-token') }),
      line('debug', 'Worker'),
      line('error', 'a\nlibrary'),
      line('warn', 'Warning: old'),
    ]),
  );
  expect(lines.filter(({ time }) => new Date(time).toISOString() !== time)).toEqual([]);
  expect(app.output()).not.toContain(token);
});
