import { afterAll, beforeAll, expect, test } from 'vitest';
import { startRelay } from '../support/relay.ts';
import { eventually, ONLY_SCAN, startLabApp } from '../virtual-host/app.ts';
import { asRoot, loginAs, scanProcesses, throttle, traffic } from '../virtual-host/lab.ts';

// One segment of this drive takes hours, so the same writer must live through all of these, in order.
const SERIAL = 'LAB-20TB';
const START = { drive_id: SERIAL, confirm_serial: SERIAL, operator: 'cli', ...ONLY_SCAN };
let app;
let relay;
let id;
let writer;

/** The rehearsal runs badblocks too, but writes only to a file. A scan writes through the descriptor of its claim. */
const writers = () => asRoot("pgrep -f '^badblocks .*-w .* /proc/[0-9]+/fd/' || true");

async function startFromCli() {
  expect(await app.fromCli('start', START)).toMatchObject({ code: 0 });
  id = (
    await eventually(async () => {
      const job = await app.latestJob(SERIAL);
      return !job.finished_at && job;
    })
  ).id;
}

/** Its first writer is the capacity probe, which the job names before the host has started it. */
async function startProbing() {
  await startFromCli();
  await app.jobWhen(id, ({ status_text }) => /Probing/.test(status_text));
  await eventually(async () => (await scanProcesses()).includes('run_claimed_step'));
}

async function expectToGoOn() {
  const { eta_at } = await app.job(id);
  await app.jobWhen(id, (job) => job.state === 'running' && job.eta_at !== eta_at);
  expect(await writers()).toBe(writer);
}

beforeAll(async () => {
  await throttle(SERIAL, 0);
  relay = await startRelay(await loginAs('admin'));
  app = await startLabApp(relay.env);
});
afterAll(async () => {
  await app?.close();
  relay?.close();
  await throttle(SERIAL, 16 * 2 ** 20);
});

test('a scan starts from the Temporal CLI, and Temporal Web shows its progress', async () => {
  await startFromCli();
  writer = await eventually(writers);
  // What it writes fills a real file.
  await throttle(SERIAL, 4 * 2 ** 20);
  expect(await app.logOf(id)).toContain('Probing its capacity: no sign of a counterfeit.');
  const page = `http://127.0.0.1:${app.variables.TEMPORAL_UI_PORT}/api/v1/namespaces/default/workflows/burnin-${SERIAL}`;
  const heartbeat = await eventually(async () => {
    const { pendingActivities } = await (await fetch(page)).json();
    const details = JSON.parse(atob(pendingActivities[0].heartbeatDetails.payloads[0].data));
    return details.speed && details.percent > 0 && details;
  });
  expect(heartbeat).toMatchObject({
    stage: 'surface_validate',
    eta_at: expect.any(String),
    checkpoint: { launched: true },
  });
  expect((await app.workflow('query', SERIAL, '--name', 'status')).stdout).toContain('surface_validate');
});

test.each(['SIGINT', 'SIGKILL'])('after %s the app attaches to the same writer', async (signal) => {
  await app.stop(signal);
  await app.start();
  await expectToGoOn();
});

test.each(['down', 'hung'])('with SSH %s the job is interrupted, and no work is repeated', async (state) => {
  relay.set(state);
  await app.jobWhen(id, (job) => job.state === 'interrupted');
  relay.set('up');
  await expectToGoOn();
});

test('the cancel signal ends it within 10 seconds, and leaves no process on the host', async () => {
  await app.workflow('signal', SERIAL, '--name', 'cancel');
  const signalled = Date.now();
  const job = await app.ended(id);
  expect(job.state).toBe('cancelled');
  expect(Date.parse(job.finished_at) - signalled).toBeLessThan(10_000);
  expect(await scanProcesses()).toBe('');
});

test('rewinding the finished workflow erases nothing', async () => {
  const { written } = await traffic(SERIAL);
  expect(
    await app.workflow('reset', SERIAL, '--type', 'FirstWorkflowTask', '--reapply-exclude', 'All', '--reason', 'test'),
  ).toMatchObject({ code: 0 });
  expect((await app.workflow('result', SERIAL)).stdout).toContain('cancelled');
  expect(await app.latestJob(SERIAL)).toMatchObject({ id, state: 'cancelled' });
  expect((await traffic(SERIAL)).written).toBe(written);
});

test('terminating the workflow ends the job and stops its scan', async () => {
  await throttle(SERIAL, 16 * 2 ** 20);
  await startProbing();
  await app.workflow('terminate', SERIAL);
  expect(await app.ended(id)).toMatchObject({ state: 'unknown', failure_reason: 'TERMINATED' });
  expect(await scanProcesses()).toBe('');
});

test('a cancel with the host away holds at once, and the scan is stopped when the host is back', async () => {
  await startProbing();
  relay.set('down');
  expect((await app.cancel(id)).body).toMatchObject({ state: 'cancelled' });
  expect(await scanProcesses()).not.toBe('');
  relay.set('up');
  await eventually(async () => (await scanProcesses()) === '', 120_000);
});
