import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createAlerting } from '../../src/app/alerting.ts';
import { createTenancy } from '../../src/jobs/runs/tenancy.ts';
import { createClient } from '../../src/temporal/client.ts';
import { startWorker } from '../../src/temporal/worker.ts';
import { testFolder } from '../support/folder.ts';
import { MAIL_LOGIN, startMailReceiver, startWebhookReceiver, WEBHOOK_TOKEN } from '../support/receivers.ts';
import { separateTemporal } from '../support/temporal.ts';
import { audited, dependencies, failedBurnIn, forThisTest } from './fixtures.ts';

const temporal = await separateTemporal();
const target = { address: temporal.address };
const { client, close } = createClient(target, 'default');
beforeAll(temporal.start);
afterAll(async () => {
  close();
  await temporal.close();
});

/** With receivers, a task queue of its own, and no worker until `work` is called. */
async function startAlerting(environment = {}) {
  const mail = await forThisTest(startMailReceiver({ mode: 'plain' }));
  const webhook = await forThisTest(startWebhookReceiver());
  const queue = randomUUID();
  const given = dependencies({ ...mail.settings, ...webhook.settings, temporal_task_queue: queue, ...environment });
  const tenancy = createTenancy({ ...given, client });
  let alerting = createAlerting({ ...given, client, tenancy });
  alerting.start();
  onTestFinished(() => alerting.stop());
  async function work() {
    const { log, settings } = given;
    const { activities } = alerting;
    const worker = await startWorker({
      target,
      settings: settings.current(),
      activities,
      tenancy,
      statusOf: () => undefined,
      isTemporalUp: () => true,
      log,
    });
    onTestFinished(worker.stop);
  }
  async function restart(meanwhile) {
    await alerting.stop();
    await meanwhile();
    alerting = createAlerting({ ...given, client, tenancy });
    alerting.start();
  }
  return { ...given, mail, webhook, work, restart, schedule: client.schedule.getHandle(`daily-report-${queue}`) };
}

const workflowOf = ({ event_id }) => client.workflow.getHandle(`alert-${event_id}`);
const handedOver = (store) => expect.poll(() => store.alerts.waiting()).toEqual([]);

/** Payloads are bytes, so they are decoded for a search. */
const asText = (value) =>
  inspect(value, { depth: null, maxStringLength: null }) +
  JSON.stringify(value).replace(/"data":"([^"]*)"/g, (_, data) => atob(data));

test('channels go side by side, and retries add no history and show no secret', async () => {
  const file = join(testFolder(), 'input');
  const alert_command = `cat > '${file}'; test -e '${file}.again' || { touch '${file}.again'; ./t0ken-in-command; }`;
  const { store, mail, webhook, work, logged } = await startAlerting({ alert_command, smtp_daily_report: false });
  await work();
  await webhook.down();
  const alert = failedBurnIn(store);
  store.alerts.raise(alert);

  await expect.poll(() => audited(store, 'alert_sent')).toHaveLength(2);
  expect(mail.messages).toHaveLength(1);
  const pending = async () => (await workflowOf(alert).describe()).raw.pendingActivities;
  await expect.poll(async () => (await pending()).map(({ attempt }) => attempt >= 3)).toEqual([true]);
  const retrying = asText(await pending());
  await webhook.up();

  expect(await workflowOf(alert).result()).toEqual({ email: 'sent', webhook: 'sent', command: 'sent' });
  expect(webhook.accepted).toEqual([JSON.parse(readFileSync(file, 'utf8'))]);
  expect(audited(store, 'alert_failed')).toHaveLength(2);
  const history = await workflowOf(alert).fetchHistory();
  expect(history.events.length).toBeLessThanOrEqual(23);

  const seen = [retrying, asText(history), asText(store.audit.list({ limit: 50 })), ...logged].join('\n');
  expect(seen).toMatch(/ECONNREFUSED.*"serial":"ZX100"/s);
  for (const secret of [WEBHOOK_TOKEN, MAIL_LOGIN.smtp_password, 't0ken-in-command'])
    expect(seen).not.toContain(secret);
});

test('Retry-After is kept, and a corrected URL reaches an alert that waits', async () => {
  const { store, settings, webhook, work } = await startAlerting({ smtp_enabled: false });
  await work();
  webhook.answers.push({ status: 429, headers: { 'retry-after': '3' } });
  store.alerts.raise(failedBurnIn(store));
  await expect.poll(() => webhook.requests).toHaveLength(1);
  settings.save({ webhook_url: `${webhook.settings.webhook_url}/corrected` });
  await expect.poll(() => webhook.accepted).toHaveLength(1);
  const [first, second] = webhook.requests;
  expect(second.at - first.at).toBeGreaterThanOrEqual(3000);
  expect(second).toMatchObject({ url: { pathname: expect.stringMatching(/corrected$/) }, body: first.body });
});

test('an alert gets one workflow, though the app died before it could note that', async () => {
  const { store, webhook, work, restart } = await startAlerting({ smtp_enabled: false });
  await work();
  const alert = failedBurnIn(store);
  const noting = vi.spyOn(store.alerts, 'markHandedOver').mockReturnValue(false);
  store.alerts.raise(alert);
  await expect.poll(() => webhook.accepted).toHaveLength(1);
  await workflowOf(alert).result();
  const { runId } = await workflowOf(alert).describe();

  await restart(() => noting.mockRestore());
  await handedOver(store);
  expect(await workflowOf(alert).describe()).toMatchObject({ runId });
});

test('an alert whose transaction is rolled back is not sent', async () => {
  const { store } = await startAlerting({ smtp_enabled: false });
  const kept = failedBurnIn(store);
  const undone = { ...kept, event_id: randomUUID() };
  const raiseAndFail = () => {
    store.alerts.raise(undone);
    throw new Error('disk full');
  };
  expect(() => store.transaction(raiseAndFail)).toThrow('disk full');
  store.alerts.raise(kept);
  await handedOver(store);
  await expect(workflowOf(undone).describe()).rejects.toThrow(/not found/);
});

const hourIn = (timeZone, time) => Number(time.toLocaleString('en-GB', { timeZone, hour: 'numeric' }));

test('the daily report is a Schedule in local time that follows the settings', async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  onTestFinished(() => void vi.unstubAllEnvs());
  const { settings, schedule, mail, work } = await startAlerting();
  const nextHour = () =>
    schedule.describe().then(
      ({ info }) => hourIn('Asia/Tokyo', info.nextActionTimes[0]),
      (error) => error.name,
    );
  await expect.poll(nextHour).toBe(8);
  await work();
  await schedule.trigger();
  await expect.poll(() => mail.messages[0]?.text).toMatch(/^Daily burn-in report.*GMT\+9/s);

  settings.save({ smtp_report_hour: 0 });
  await expect.poll(nextHour).toBe(0);
  settings.save({ smtp_daily_report: false });
  await expect.poll(nextHour).toBe('ScheduleNotFoundError');
  settings.save({ smtp_daily_report: true, smtp_report_hour: 23 });
  await expect.poll(nextHour).toBe(23);
});

test('alerts and settings wait while Temporal is away, and stopping does not', async () => {
  await temporal.stop();
  const { store, webhook, work, restart, logged, schedule } = await startAlerting();
  store.alerts.raise(failedBurnIn(store));
  await expect.poll(() => logged.join()).toContain('Could not hand an alert to Temporal');
  await restart(() => expect(store.alerts.waiting()).toHaveLength(1));

  await temporal.start();
  await work();
  await expect.poll(() => webhook.accepted).toHaveLength(1);
  await expect.poll(() => schedule.describe()).toMatchObject({ action: { workflowType: 'dailyReport' } });
});
