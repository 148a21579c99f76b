import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { setAsideIfDamaged } from '../../src/temporal/embedded/damaged-database.ts';
import { endLeftoverServer, serverCommand } from '../../src/temporal/embedded/leftover.ts';
import { expectWorkerToWork, isAlive, untilTemporalIs } from '../cli/checks.ts';
import { startTestApp } from '../support/app.ts';
import { testFolder } from '../support/folder.ts';
import { isFree } from '../support/ports.ts';
import { temporalCliPath } from '../support/temporal.ts';
import { until } from '../support/until.ts';

let app;
let database;
beforeAll(async () => {
  app = await startTestApp({ TEMPORAL_NAMESPACE: 'drives' });
  database = join(app.dataDir, 'temporal.db');
});
afterAll(() => app?.close());

const restarts = () => app.output().split('was started again').length;

async function killServer(whileItIsDead = () => {}) {
  const before = restarts();
  process.kill(app.temporalPid(), 'SIGKILL');
  whileItIsDead();
  await until(() => restarts() > before);
  await untilTemporalIs(app, 'up');
}

const startUnattended = () =>
  app.inside().client.workflow.start('waits', { taskQueue: 'nobody', workflowId: 'unattended' });

test('a server that dies is started again, with what it held', async () => {
  const handle = await startUnattended();
  await killServer();
  expect((await handle.describe()).status.name).toBe('RUNNING');
  await expectWorkerToWork(app);
});

test('a database that is lost under a running app is made anew', async () => {
  await killServer(() => rmSync(database));
  await expect(startUnattended()).resolves.toBeDefined();
  await expectWorkerToWork(app);
});

test('a server left over from the last run is ended, even a frozen one', async () => {
  await app.stop();
  const port = app.variables.TEMPORAL_PORT;
  const args = [...serverCommand(database), '--headless', '--ip', '127.0.0.1', '--port', port];
  const leftover = spawn(await temporalCliPath(), args, { stdio: 'ignore' });
  onTestFinished(() => void leftover.kill('SIGKILL'));
  writeFileSync(`${database}.pid`, `${leftover.pid}`);
  await until(async () => (await app.burnin(['temporal', 'operator', 'cluster', 'health'])).code === 0);
  leftover.kill('SIGSTOP');
  expect(await isFree(Number(port))).toBe(false);
  await app.start();
  expect(leftover.signalCode).toBe('SIGKILL');
  await expectWorkerToWork(app);
});

test("another process that has the old server's id is left alone", async () => {
  const path = join(testFolder(), 'temporal.db');
  const other = spawn('sh', ['-c', 'read -r _', ...serverCommand(`${path}2`), '--ip']);
  onTestFinished(() => void other.kill());
  writeFileSync(`${path}.pid`, `${other.pid}`);
  await endLeftoverServer(path);
  expect(isAlive(other.pid)).toBe(true);
});

test('a damaged database is set aside, and the app starts', async () => {
  await app.stop();
  expect(setAsideIfDamaged(database)).toBeUndefined();
  writeFileSync(database, readFileSync(database).fill(0xa5, 20_000, 200_000));
  await app.start();
  expect(app.output()).toContain("Temporal's database was damaged");
  expect(readdirSync(app.dataDir)).toContainEqual(expect.stringMatching(/^temporal\.db\.damaged-/));
  await expectWorkerToWork(app);
});

test.each([
  ['empty', (path) => writeFileSync(path, '')],
  ['no database', (path) => writeFileSync(path, 'x'.repeat(9000))],
  ['half set up', (path) => new Sqlite(path).exec('CREATE TABLE namespaces (name)').close()],
])('so is a file that is %s', (_, make) => {
  const path = join(testFolder(), 'temporal.db');
  make(path);
  expect(setAsideIfDamaged(path)).toContain('.damaged-');
});
