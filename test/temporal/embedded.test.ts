import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PINNED } from '../../src/temporal/download/pinned.ts';
import { setAsideIfDamaged } from '../../src/temporal/embedded/damaged-database.ts';
import { endLeftoverServer, serverCommand } from '../../src/temporal/embedded/leftover.ts';
import { OLDEST_SERVER } from '../../src/temporal/oldest-server.ts';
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
  expect(app.output()).toMatch(/Temporal's database was damaged.*interrupted until you resume them/);
  expect(readdirSync(app.dataDir)).toContainEqual(expect.stringMatching(/^temporal\.db\.damaged-/));
  await expectWorkerToWork(app);
});

/** The real CLI, which claims to hold another server. */
async function cliClaiming(server) {
  const path = join(testFolder(), 'temporal');
  const claim = `[ "$1" = --version ] && exec echo 'temporal version 0.0.0-DEV (Server ${server}, UI 2.49.1)'`;
  writeFileSync(path, `#!/bin/sh\n${claim}\nexec '${await temporalCliPath()}' "$@"\n`, { mode: 0o755 });
  return { TEMPORAL_CLI_PATH: path };
}

test('a CLI with a server that is too old is refused before it makes a database', async () => {
  await app.stop();
  const DATA_DIR = testFolder();
  await expect(app.start({ ...(await cliClaiming('1.24.3')), DATA_DIR })).rejects.toThrow(
    `is version 1.24.3, and the app needs ${OLDEST_SERVER} or later. Set TEMPORAL_CLI_PATH`,
  );
  expect(existsSync(join(DATA_DIR, 'temporal.db'))).toBe(false);
});

test('a database goes from an older server to a newer one, and not back', async () => {
  const DATA_DIR = testFolder();
  const older = { ...(await cliClaiming('1.31.0')), DATA_DIR };
  for (const variables of [older, older, { DATA_DIR }]) {
    await app.start(variables);
    await app.stop();
  }
  await expect(app.start(older)).rejects.toThrow(
    new RegExp(`written by Temporal server ${PINNED.server}, and server 1.31.0 in .* can't open it. Set .*, or delete`),
  );
});

test('a damaged database ties the app to no server', async () => {
  writeFileSync(database, 'x'.repeat(9000));
  await app.start(await cliClaiming('1.29.1'));
  await app.stop();
  await expect(app.start()).rejects.toThrow('was written by Temporal server 1.29.1');
});

test("an older CLI of the user's own still opens a database that has no record", async () => {
  rmSync(`${database}.version`);
  await app.start(await cliClaiming('1.29.1'));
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
