import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { workflowIdOf } from '../../src/domain/job/workflow-contract.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { startTestApp } from '../support/app.ts';
import { startMailReceiver, startWebhookReceiver } from '../support/receivers.ts';
import { BAD_BLOCK, hideThisMachine, jobsThrough, newFixturePath, smallDrive } from '../support/recording.ts';
import { until } from '../support/until.ts';

hideThisMachine();
const drives = [
  ...['PASS', 'CANCEL', 'QUEUED', 'RESUMED', 'PAUSED', 'TARGET'].map((name) => smallDrive(name)),
  smallDrive('FAIL', BAD_BLOCK),
];
const host = await startSimulatedHost({ drives, timeScale: 1 });
const [webhook, mail] = await Promise.all([startWebhookReceiver(), startMailReceiver({ mode: 'plain' })]);
const app = await startTestApp({ ...host.env, MAX_PARALLEL_BURNINS: '1' });
const { post, start, reach } = jobsThrough(app.http);
const histories = new Map<string, string>();

const workflow = (workflowId: string, runId?: string) => app.inside().client.workflow.getHandle(workflowId, runId);

const shownState = async ({ workflow_id }) =>
  (await workflow(workflow_id).describe()).searchAttributes.BurninState?.[0];

/** Waits for the run to close. */
async function keep(name: string, workflowId: string, runId?: string): Promise<void> {
  await until(async () => (await workflow(workflowId, runId).describe()).status.name !== 'RUNNING');
  histories.set(name, historyToJSON(await workflow(workflowId, runId).fetchHistory()));
}

async function startHeldInItsScan(serial: string) {
  host.drive(serial).stalled = true;
  const job = await start(serial, { surface_mode: 'fast' });
  await until(() => host.drive(serial).claimed);
  return job;
}

async function pass() {
  const job = await start('PASS');
  await reach(job, 'passed');
  await keep('pass', job.workflow_id);
}

async function failure() {
  const job = await start('FAIL');
  await reach(job, 'failed');
  await keep('failure', job.workflow_id, job.run_id);
  await keep('alert', `alert-${job.run_id}-burnin_failed-end`);
  await until(() =>
    workflow(job.workflow_id)
      .signal('reset')
      .then(() => true),
  );
  await keep('quarantine-and-reset', job.workflow_id);
}

async function cancels() {
  const running = await startHeldInItsScan('CANCEL');
  const queued = await start('QUEUED');
  await until(() => workflow(queued.workflow_id).query('status'));
  await workflow(queued.workflow_id).cancel();
  await keep('cancel-while-queued', queued.workflow_id);

  const next = await start('QUEUED', { run_long: false, run_surface: false });
  await until(() => workflow(next.workflow_id).query('status'));
  await workflow(running.workflow_id).signal('cancel');
  await keep('cancel', running.workflow_id);
  await reach(next, 'passed');
  await keep('queued', next.workflow_id);
}

async function resumed() {
  const job = await startHeldInItsScan('RESUMED');
  await app.stop();
  await host.powerOff();
  await app.start();
  await until(async () => (await shownState(job)) === 'interrupted');
  host.drive('RESUMED').stalled = false;
  host.powerOn();
  await reach(job, 'passed');
  await keep('resumed', job.workflow_id);
}

async function paused() {
  const job = await startHeldInItsScan('PAUSED');
  await workflow(job.workflow_id).signal('pause');
  await until(async () => (await shownState(job)) === 'paused');
  host.drive('PAUSED').stalled = false;
  await workflow(job.workflow_id).signal('resume');
  await keep('paused', job.workflow_id);
}

async function rescue() {
  const { job } = await post('rescue/start', {
    source_id: 'FAIL',
    target_id: 'TARGET',
    confirm_serial: 'TARGET',
  });
  await keep('rescue', job.workflow_id);
}

async function selfTest() {
  await post('drives/PASS/smart/start', { type: 'short' });
  await keep('self-test', workflowIdOf('PASS'));
}

async function scheduled() {
  const { id } = await post('schedules', { type: 'short', cron: '@yearly', drive_ids: ['RESUMED'] });
  const schedule = app.inside().client.schedule.getHandle(id);
  await schedule.trigger();
  const { action } = await until(async () => (await schedule.describe()).info.recentActions[0]);
  await keep('scheduled-self-tests', action.workflow.workflowId);
}

async function refused() {
  const options = { workflowId: workflowIdOf('PASS'), taskQueue: 'burnin', args: [{ drive_id: 'PASS' }] };
  await app.inside().client.workflow.start('burnIn', options);
  await keep('refused', options.workflowId);
}

async function withoutInput() {
  for (const [type, workflowId] of [
    ['dailyReport', 'daily-report'],
    ['rollCall', 'roll-call'],
  ] as const) {
    await app.inside().client.workflow.start(type, { workflowId, taskQueue: 'burnin' });
    await keep(workflowId, workflowId);
  }
}

try {
  await post('settings', { ...webhook.settings, ...mail.settings });
  for (const record of [pass, failure, cancels, resumed, paused, rescue, selfTest, scheduled, refused, withoutInput])
    await record();
} finally {
  await app.close();
  await Promise.all([host.close(), webhook.down(), mail.down()]);
}

const folder = newFixturePath('histories');
mkdirSync(folder, { recursive: true });
for (const [name, json] of histories) {
  const events = JSON.parse(json).events.map((event: unknown) => JSON.stringify(event));
  writeFileSync(join(folder, `${name}.json`), `{"events":[\n${events.join(',\n')}\n]}\n`);
}
console.log(`Recorded ${histories.size} histories in ${folder}.`);
