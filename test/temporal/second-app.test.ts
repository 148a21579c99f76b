import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { startTestApp } from '../support/app.ts';
import { startWebhookReceiver } from '../support/receivers.ts';
import { jobsThrough, smallDrive } from '../support/recording.ts';
import { startRelay } from '../support/relay.ts';
import { startSharedTemporal } from '../support/shared-temporal.ts';
import { until } from '../support/until.ts';

const temporal = await startSharedTemporal();
afterAll(temporal.close);

async function appFor(env) {
  const app = await startTestApp(env);
  onTestFinished(app.close);
  return app;
}

/** An app on a task queue of its own, and its host. */
async function firstApp(queue, drives = [queue]) {
  const host = await startSimulatedHost({ drives: drives.map((serial) => smallDrive(serial)), timeScale: 1 });
  onTestFinished(host.close);
  const env = { ...host.env, ...temporal.envFor(queue) };
  const app = await appFor(env);
  return { app, host, env, ...jobsThrough(app.http) };
}

const startWorkflow = (queue, serial) =>
  temporal.client.workflow.start('burnIn', {
    taskQueue: queue,
    workflowId: `burnin-${serial}`,
    args: [{ drive_id: serial, confirm_serial: serial, surface_mode: 'fast' }],
  });

test('a second app is refused while the first runs, and not once that has stopped with no job open', async () => {
  const { app, env } = await firstApp('LIVE');
  await expect(startTestApp(env)).rejects.toThrow(
    /Another app \(\d+@.*works on the task queue LIVE of the namespace default\. Give this app a TEMPORAL_TASK_QUEUE/,
  );
  await appFor({ ...env, TEMPORAL_TASK_QUEUE: 'ANOTHER' });
  await app.stop();
  expect(await (await appFor(env)).http.read('/health')).toMatchObject({ worker: 'up' });
});

test('it is refused while the first is off and has a job, however that was started', async () => {
  const { app, host, env } = await firstApp('OFF');
  host.drive('OFF').stalled = true;
  const handle = await startWorkflow('OFF', 'OFF');
  await until(() => host.drive('OFF').claimed);
  await app.stop();
  await expect(startTestApp(env)).rejects.toThrow(/has 1 open job on the task queue OFF.*such as burnin-OFF.*DATA_DIR/);
  host.drive('OFF').stalled = false;
  await app.start();
  expect(await handle.result()).toMatchObject({ state: 'passed' });
});

test('one that reaches Temporal only after its start says so then, and starts nothing', async () => {
  const { env } = await firstApp('LATE');
  const [SSH_HOST, SSH_PORT] = env.TEMPORAL_ADDRESS.split(':');
  const relay = await startRelay({ SSH_HOST, SSH_PORT });
  onTestFinished(relay.close);
  relay.set('down');
  const second = await appFor({ ...env, TEMPORAL_ADDRESS: `127.0.0.1:${relay.env.SSH_PORT}` });
  relay.set('up');
  await until(() => /Another app .* Until then this app runs no job/.test(second.output()));
  expect(await second.http.read('/health')).toMatchObject({ worker: 'down' });
  expect(await second.http.post('burnin/start', { drive_ids: ['LATE'], run_surface: false })).toMatchObject({
    status: 503,
    body: { error: { message: expect.stringMatching('Nothing was started. Another app') } },
  });
});

test('one that gets past the check hands back every task, and the first loses nothing', async () => {
  const [ours, theirs] = await Promise.all([startWebhookReceiver(), startWebhookReceiver()]);
  onTestFinished(() => Promise.all([ours.close(), theirs.close()]));
  const { app, host, env, post, start, reach } = await firstApp('PAST', ['BYROUTE', 'BYCLI']);
  await post('settings', ours.settings);
  for (const drive of host.drives) drive.stalled = true;
  const job = await start('BYROUTE', { surface_mode: 'fast' });
  const handle = await startWorkflow('PAST', 'BYCLI');
  await until(() => host.drives.every(({ claimed }) => claimed));
  await app.stop();

  // As when two start in the same moment.
  const claim = vi.spyOn(await import('../../src/jobs/runs/tenancy.ts'), 'createTenancy');
  const { createTenancy } = await vi.importActual('../../src/jobs/runs/tenancy.ts');
  claim.mockImplementationOnce((options) => ({ ...createTenancy(options), claim: async () => {} }));
  const second = await appFor({ ...env, WEBHOOK_URL: theirs.settings.webhook_url });
  for (const drive of host.drives) drive.stalled = false;
  for (const serial of ['BYROUTE', 'BYCLI']) {
    const { raw } = await until(async () => {
      const run = await temporal.client.workflow.getHandle(`burnin-${serial}`).describe();
      return run.raw.pendingActivities[0].lastFailure.message.includes('other data') && run;
    });
    expect(raw.pendingActivities).toHaveLength(1);
  }

  claim.mockImplementationOnce((options) => ({ ...createTenancy(options), claim: async () => {} }));
  await app.start();
  await reach(job, 'passed');
  expect(await handle.result()).toMatchObject({ state: 'passed' });
  await until(() => ours.accepted.length === 2);
  expect([theirs.accepted, await second.http.read('burnin')]).toEqual([[], []]);
});
