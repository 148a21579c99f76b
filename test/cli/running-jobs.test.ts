import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { SHELF } from '../../src/simulator/demo-shelf.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { spawnTestApp } from '../support/app.ts';
import { until } from '../support/until.ts';
import { arePortsFree } from './checks.ts';

// One long scan lives through all of these in order.
const { serial } = SHELF.large;
let host;
let app;
let jobId;

const job = () => app.http.read(`burnin/${jobId}`);

async function startScan() {
  const request = { drive_ids: [serial], confirm_serials: [serial], run_short: false, run_long: false };
  const { body } = await until(async () => {
    const reply = await app.http.post('burnin/start', request);
    if (reply.status !== 202) throw new Error(JSON.stringify(reply.body));
    return reply;
  });
  jobId = body.jobs[0].id;
}

/** Well past the segment that was under way, which only a live workflow can bring about. */
async function expectToGoOn(from) {
  await until(async () => (await job()).percent > from + 0.5);
  expect(await job()).toMatchObject({ state: 'running', failure_reason: null });
}

beforeAll(async () => {
  host = await startSimulatedHost({ drives: [SHELF.large], timeScale: 1000 });
  app = await spawnTestApp(host.env);
  await startScan();
  await expectToGoOn(0);
});
afterAll(async () => {
  await app?.close();
  await host?.close();
});

test('after Ctrl-C the job goes on from where it was', async () => {
  const { percent } = await job();
  await app.stop();
  await app.start();
  expect((await job()).percent).toBeGreaterThan(percent - 0.5);
  await expectToGoOn((await job()).percent);
});

test('it goes on when the embedded server dies under it', async () => {
  process.kill(app.temporalPid(), 'SIGKILL');
  await until(() => app.output().includes('was started again'));
  await expectToGoOn((await job()).percent);
});

// A limit of one byte on the size of files fails every write, as a full disk does, and needs no root.
test.skipIf(spawnSync('prlimit', ['--version']).error)(
  'on a full disk it waits, and history stays readable',
  async () => {
    const limitFiles = (size) => {
      for (const pid of [app.pid(), app.temporalPid()]) execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${size}:`]);
    };
    limitFiles(1);
    await until(() => app.output().includes('disk is full'));
    await until(() => host.runningSteps().length === 0);
    expect(await job()).toMatchObject({ finished_at: null });
    expect((await app.http.post('settings', { temp_warn_c: 40 })).status).toBe(503);
    expect((await app.http.read('settings')).temp_warn_c).toBe(46);
    limitFiles('unlimited');
    await expectToGoOn((await job()).percent);
  },
);

test('after kill -9 it goes on without waiting for the heartbeat to time out', async () => {
  await app.kill();
  await until(() => arePortsFree(app));
  await app.start();
  await expectToGoOn((await job()).percent);
  const { stdout } = await app.burnin(['temporal', 'workflow', 'describe', '-w', `burnin-${serial}`]);
  expect(stdout).toContain('Its worker is gone.');
});

test("when Temporal's database is lost, the job waits, and goes on when it is resumed", async () => {
  await app.kill();
  await until(() => arePortsFree(app));
  rmSync(join(app.dataDir, 'temporal.db'));
  await app.start();
  await until(async () => (await job()).needs_resume);
  const { state, percent } = await job();
  expect(state).toBe('interrupted');
  expect((await app.http.post(`burnin/${jobId}/resume`)).status).toBe(200);
  await expectToGoOn(percent);
});
