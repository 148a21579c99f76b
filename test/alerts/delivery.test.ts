import { setImmediate } from 'node:timers/promises';
import { MockActivityEnvironment } from '@temporalio/testing';
import { DefaultLogger } from '@temporalio/worker';
import { expect, test, vi } from 'vitest';
import { createAlertActivities } from '../../src/activities/alerts.ts';
import { alertEventSchema, blankAlert } from '../../src/domain/alerts/alert.ts';
import { smtpRefusal, startMailReceiver, startWebhookReceiver } from '../support/receivers.ts';
import { audited, dependencies, drive, failedBurnIn, forThisTest, openJob, saveReading } from './fixtures.ts';

const environment = (info = {}) => new MockActivityEnvironment(info, { logger: new DefaultLogger('ERROR') });

/** Retries as Temporal does, but with no waiting: it gives the pauses that were asked for, in seconds. */
async function runToEnd(activity, ...args) {
  const pauses = [];
  let heartbeatDetails: unknown;
  for (;;) {
    const attempt = environment({ attempt: pauses.length + 1, heartbeatDetails });
    attempt.on('heartbeat', (details) => {
      heartbeatDetails = details;
    });
    try {
      return { outcome: await attempt.run(activity, ...args), pauses };
    } catch (error) {
      if (error.type !== 'NotDelivered') throw error;
      pauses.push(error.nextRetryDelay / 1000);
      // An attempt that found its channel busy did no I/O, and the others must get their turn.
      await setImmediate();
    }
  }
}

async function sendingTo(starting, settings = {}) {
  const receiver = await forThisTest(starting);
  const given = dependencies({ ...receiver.settings, ...settings });
  const activities = createAlertActivities(given);
  const deliver = (channel, alert) => runToEnd(activities.deliverAlert, channel, alert);
  return { ...given, ...activities, receiver, deliver };
}
const byEmail = (settings = {}, server = {}) => sendingTo(startMailReceiver({ mode: 'plain', ...server }), settings);
const byWebhook = () => sendingTo(startWebhookReceiver());

test('a failure email has all that is needed to act, as text and as HTML', async () => {
  const { store, deliver, receiver } = await byEmail({ app_url: 'https://burnin.example.com' });
  const alert = failedBurnIn(store);
  store.jobs.warn(alert.job_id, 'heat', 'The job was paused once for heat.');
  await deliver('email', alert);
  const [{ subject, text, html }] = receiver.messages;
  expect(subject).toBe('Burn-in failed: sdc (ZX100), PENDING SECTORS');
  for (const body of [text, html.replace(/<[^>]+>/g, ' ')]) {
    const words = body.replace(/:? +/g, ' ');
    for (const part of [
      'Drive sdc',
      'Serial ZX100',
      'Location Shelf 2, bay 7',
      'Size 12 TB',
      'Stage Surface scan',
      'Reason PENDING SECTORS',
      'rose from 0 to 1,200',
      'Bad blocks 3',
      'Pending sectors 0 1,200',
      'Temperature, °C 35 44',
      'paused once for heat',
      'https://burnin.example.com/jobs/1',
    ]) {
      expect(words).toContain(part);
    }
    expect(words).toMatch(/Time \d{4}-\d\d-\d\d \d\d:\d\d \S+/);
  }
  expect(html).toContain('href="https://burnin.example.com/jobs/1"');
});

const NAS = { ssh_host: 'nas.example.com' };
const addHost = (store, id) => store.hosts.save(id, { ssh_host: `${id}.example.com` });

test.each([
  ['default', NAS, [], 'sdc (ZX100)'],
  ['default', NAS, ['bench'], 'sdc (ZX100) on default'],
  ['bench', {}, ['bench'], 'sdc (ZX100) on bench'],
])('an alert of %s, with the settings %j and the added hosts %j, is about %s', async (host_id, own, added, about) => {
  const { store, deliver, receiver } = await byEmail(own);
  for (const id of added) addHost(store, id);
  await deliver('email', { ...failedBurnIn(store), host_id });
  const [{ subject, text }] = receiver.messages;
  expect(subject).toBe(`Burn-in failed: ${about}, PENDING SECTORS`);
  expect(text.includes(`Host: ${host_id}`)).toBe(added.length > 0);
});

test('an alert about a host alone names it, and is in its audit log', async () => {
  const { store, deliver, receiver } = await byWebhook();
  await deliver('webhook', { ...blankAlert('away'), event: 'host_unreachable', host_id: 'bench' });
  expect(receiver.accepted).toMatchObject([{ host_id: 'bench', title: 'Host unreachable: bench' }]);
  expect(store.audit.list({ host_id: 'bench', limit: 9 })).toMatchObject([{ event: 'alert_sent' }]);
});

test('an alert of release 0.1.0, which names no host, is of the host default', async () => {
  const { store, deliver, receiver } = await byWebhook();
  const { host_id, ...saved } = blankAlert('away');
  await deliver('webhook', { ...saved, event: 'host_unreachable' });
  expect(receiver.accepted).toMatchObject([{ host_id: 'default', title: 'Host unreachable' }]);
  expect(store.audit.list({ limit: 9 })).toMatchObject([{ host_id: 'default' }]);
});

const EVENTS = alertEventSchema.options;

test.each([
  [{}, EVENTS.filter((event) => event !== 'burnin_passed')],
  [{ smtp_alert_on_fail: false, smtp_alert_on_pass: true }, ['burnin_passed']],
  [{ smtp_enabled: false, smtp_alert_on_pass: true }, []],
])('with %j, email takes %j and the webhook takes everything', async (switches, emailed) => {
  const webhook = await forThisTest(startWebhookReceiver());
  const { store, deliver, receiver } = await byEmail({ ...switches, ...webhook.settings });
  const alert = failedBurnIn(store);
  const sent = await Promise.all(
    EVENTS.map(async (event) => {
      const each = { ...alert, event, event_id: event };
      await deliver('webhook', each);
      return (await deliver('email', each)).outcome === 'sent' ? [event] : [];
    }),
  );
  expect(sent.flat()).toEqual(emailed);
  expect(receiver.messages).toHaveLength(emailed.length);
  expect(webhook.accepted).toHaveLength(EVENTS.length);
});

test('a receiver that stays down is tried for a day, at least twice a minute, with two audit entries', async () => {
  const { store, deliver, receiver, logged } = await byWebhook();
  // One long wait stands for most of the day's thousands of attempts.
  receiver.answers.push({ status: 503, headers: { 'retry-after': `${23.5 * 3600}` } });
  receiver.answers.push(...Array(200).fill({ status: 503 }));
  const { outcome, pauses } = await deliver('webhook', failedBurnIn(store));
  expect(outcome).toBe('failed');
  expect(pauses.reduce((sum, pause) => sum + pause) / 3600).toBeCloseTo(24, 1);
  expect(Math.max(...pauses.slice(1))).toBeLessThanOrEqual(30);
  expect(audited(store, 'alert_failed')).toEqual([
    expect.stringMatching(/^Could not send "Burn-in failed.*" by webhook\..*503.*tried again for a day\.$/),
    expect.stringMatching(/Gave up after a day\.$/),
  ]);
  expect(logged).toHaveLength(2);
});

test.each([
  [
    { status: 429, headers: { 'retry-after': '600' } },
    { outcome: 'sent', pauses: [600] },
  ],
  [
    { status: 429, headers: { 'retry-after': '999999' } },
    { outcome: 'failed', pauses: [] },
  ],
  [{ status: 410 }, { outcome: 'failed', pauses: [] }],
])('the answer %j ends in %j', async (answer, result) => {
  const { store, deliver, receiver } = await byWebhook();
  receiver.answers.push(answer);
  expect(await deliver('webhook', failedBurnIn(store))).toEqual(result);
  expect(audited(store, 'alert_failed')).toEqual([expect.stringContaining(`answered ${answer.status}`)]);
});

test('an attempt that is repeated after it succeeded sends nothing', async () => {
  const { store, deliver, receiver } = await byWebhook();
  const alert = failedBurnIn(store);
  await deliver('webhook', alert);
  expect((await deliver('webhook', alert)).outcome).toBe('sent');
  expect(receiver.requests).toHaveLength(1);
  expect(store.audit.list({ limit: 9 })).toMatchObject([{ event: 'alert_sent', drive_id: 'ZX100', job_id: 1 }]);
});

test('a full disk does not have an alert sent again', async () => {
  const { store, deliver, receiver } = await byWebhook();
  receiver.answers.push({ status: 503 });
  vi.spyOn(store.audit, 'record').mockImplementation(() => {
    throw new Error('database or disk is full');
  });
  expect((await deliver('webhook', failedBurnIn(store))).outcome).toBe('sent');
  expect(receiver.accepted).toHaveLength(1);
});

test('only a deferred recipient is tried again, and a refused one is in the audit', async () => {
  const refusals = {
    'late@example.com': [smtpRefusal(451, 'Greylisted')],
    'gone@example.com': [smtpRefusal(550, 'Who?')],
  };
  const { store, deliver, receiver } = await byEmail(
    { smtp_to: 'now@example.com, late@example.com, gone@example.com' },
    { onRcptTo: ({ address }, _session, done) => done(refusals[address]?.shift()) },
  );
  await deliver('email', failedBurnIn(store));
  expect(receiver.messages.map(({ recipients }) => recipients)).toEqual([['now@example.com'], ['late@example.com']]);
  expect(receiver.messages[1].messageId).toBe(receiver.messages[0].messageId);
  expect(audited(store, 'alert_failed')).toEqual([expect.stringMatching(/gone@example.com \(.*550/)]);
});

test('a wrong password is not tried again and again', async () => {
  const { store, deliver, receiver } = await byEmail({ smtp_password: 'not-the-one' });
  expect(await deliver('email', failedBurnIn(store))).toEqual({ outcome: 'failed', pauses: [] });
  expect(receiver.logins).toHaveLength(1);
});

test("a receiver that hangs holds few of the worker's slots, and a stopping worker gets them back", async () => {
  const { store, deliverAlert, receiver } = await byWebhook();
  const alert = failedBurnIn(store);
  receiver.answers.push(...Array(60).fill('hang'));
  const worker = environment();
  const attempts = Array.from({ length: 60 }, (_, index) =>
    worker.run(deliverAlert, 'webhook', { ...alert, event_id: `${index}` }).catch((error) => error.name),
  );
  await expect.poll(() => receiver.requests.length).toBe(8);
  worker.cancel('WORKER_SHUTDOWN');
  expect(await Promise.all(attempts)).toEqual([
    ...Array(8).fill('CancelledFailure'),
    ...Array(52).fill('ApplicationFailure'),
  ]);
  expect(audited(store, 'alert_failed')).toEqual([]);
});

test("the daily report has the day's verdicts, the open jobs and every drive", async () => {
  const { store, sendDailyReport, receiver } = await byEmail();
  const [old, busy] = ['OLD1', 'BUSY1'].map((id) => drive({ id, serial: id, devname: id.toLowerCase() }));
  failedBurnIn(store, old, { finished_at: new Date(Date.now() - 25 * 3_600_000).toISOString() });
  failedBurnIn(store);
  store.sightings.save('default', [drive(), busy]);
  saveReading(store, { pending: 1200, temperature_c: 41 });
  store.jobs.update(openJob(store, busy).id, { state: 'running', stage_name: 'surface_validate', percent: 42.9 });

  await runToEnd(sendDailyReport, 'today');
  const [{ subject, text }] = receiver.messages;
  expect(subject).toBe('Daily burn-in report: 1 in progress, 0 passed, 1 failed, 1 drive in bad health');
  expect(text).toMatch(/ZX100 +failed \(PENDING SECTORS\)/);
  expect(text).toMatch(/BUSY1 +running +Surface scan +42%/);
  expect(text).toMatch(/ZX100 +Example 12 +12 TB +Shelf 2, bay 7 +41 °C +failed +1,200 pending sectors/);
  expect(text).not.toMatch(/OLD1|values are old|Host/);
});

test('the daily report says when its values are old', async () => {
  const { store, sendDailyReport, receiver } = await byEmail();
  vi.setSystemTime(Date.now() - 3_600_000);
  store.sightings.save('default', [drive()]);
  vi.useRealTimers();
  await runToEnd(sendDailyReport, 'today');
  expect(receiver.messages[0].text).toMatch(/has not been read since .*, so these values are old/);
});

test('with several hosts the daily report names each, and judges the age of each by itself', async () => {
  const { store, sendDailyReport, receiver } = await byEmail(NAS);
  for (const id of ['bench', 'shelf', 'new']) addHost(store, id);
  vi.setSystemTime(Date.now() - 3_600_000);
  store.sightings.save('bench', [drive({ id: 'BENCH1', serial: 'BENCH1' })]);
  vi.useRealTimers();
  failedBurnIn(store);
  store.sightings.save('shelf', [drive()]);

  await runToEnd(sendDailyReport, 'today');
  const [{ text }] = receiver.messages;
  expect(text.match(/^(The host|No drives).*/gm)).toEqual([
    expect.stringMatching(/^The host bench has not been read since .*, so its values are old\.$/),
    expect.stringMatching(/^The host new has never been read/),
  ]);
  expect(text).toMatch(/Host +Drive +Serial +Result.*\n +default +sdc +ZX100 +failed/);
  expect(text).toMatch(/Host +Drive +Serial +Model.*\n +bench +sdc +BENCH1 .*\n +default +sdc +ZX100 .*\n\n/);
});
