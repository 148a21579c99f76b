import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { driveDetailSchema } from '../../src/api/schemas/drive.ts';
import { jobDetailSchema } from '../../src/api/schemas/job.ts';
import { SHELF } from '../../src/simulator/demo-shelf.ts';
import { startSimulatedHost } from '../../src/simulator/host.ts';
import { startTestApp } from '../support/app.ts';
import { MAIL_LOGIN, startMailReceiver, startWebhookReceiver, WEBHOOK_TOKEN } from '../support/receivers.ts';
import { until } from '../support/until.ts';
import { expectError } from './support.ts';

// The other files here give the API stand-ins. In this one it has the engine, Temporal and a host behind it.
const TOKEN = 'the-token-of-an-admin';
const [failing, watched, sleeping] = [SHELF.pending, SHELF.poolFirst, SHELF.poolSecond].map(({ serial }) => serial);
let host;
let mail;
let webhook;
let app;

beforeAll(async () => {
  host = await startSimulatedHost({ drives: [SHELF.pending, SHELF.poolFirst, SHELF.poolSecond] });
  [mail, webhook] = [await startMailReceiver({ mode: 'plain' }), await startWebhookReceiver()];
  const login = { SSH_USER: 'asker', SSH_PASSWORD: host.password };
  app = await startTestApp({
    ...host.env,
    ...login,
    ADMIN_TOKEN: TOKEN,
    LOG_LEVEL: 'debug',
    POLL_INTERVAL_SECONDS: '0.05',
  });
  expect((await app.http.post('settings', { ...mail.settings, ...webhook.settings })).status).toBe(200);
  await until(async () => (await app.http.read(`drives/${watched}`)).smart);
});
afterAll(async () => {
  for (const part of [app, host, mail, webhook]) await part?.close();
});

const alerted = (event, serial) =>
  until(() => webhook.accepted.find((alert) => alert.event === event && alert.serial === serial));

test.each(['ssh', 'smtp', 'webhook'])('the %s test button works on what was saved', async (name) => {
  expect((await app.http.post(`settings/test-${name}`)).body).toMatchObject({ ok: true, error: null });
});

test('a drive that is not there has one code on every route of its own, and refuses a start', async () => {
  expectError(await app.http.post('burnin/start', { drive_ids: ['none'] }), 409, 'start_refused');
  expectError(await app.http.get('drives/none'), 404, 'no_such_drive');
  for (const [path, body] of [
    ['drives/none/smart/start', { type: 'short' }],
    ['drives/none/smart/cancel', {}],
    ['drives/none/reset', {}],
  ]) {
    expectError(await app.http.post(path, body), 404, 'no_such_drive');
  }
});

test('one refused drive keeps the others from starting', async () => {
  const both = [failing, watched];
  const reply = await app.http.post('burnin/start', { drive_ids: both, confirm_serials: both });
  expect(expectError(reply, 409, 'start_refused').drives).toMatchObject([
    { drive_id: watched, reason: 'DRIVE IN USE' },
  ]);
  expect(await app.http.read('burnin')).toEqual([]);
});

test('a failure shows in the replies, the metrics, the export and the daily report', async () => {
  await app.http.post('burnin/start', { drive_ids: [failing], confirm_serials: [failing] });
  const { job_id } = await alerted('burnin_failed', failing);
  expect(jobDetailSchema.parse(await app.http.read(`burnin/${job_id}`)).smart_before.pending).toBe(8);
  expect(driveDetailSchema.parse(await app.http.read(`drives/${failing}`)).needs_reset).toBe(true);
  expect(await app.http.read('/metrics')).toContain(`serial="${failing}",kind="burnin",state="failed"} 1`);
  expect(await app.http.read('burnin/export.csv')).toContain('PENDING SECTORS');

  await until(() => app.inside().client.schedule.getHandle('daily-report-burnin').describe());
  await app.inside().client.schedule.getHandle('daily-report-burnin').trigger();
  const report = await until(() => mail.messages.find(({ subject }) => /^Daily.* 1 failed/.test(subject)));
  expect(report.text).toContain(watched);
});

test('a counter that rises on an untested drive alerts, and a sleeping drive is left asleep', async () => {
  Object.assign(host.drive(sleeping), { asleep: true }).smart.reallocated = 5;
  await until(async () => (await app.http.read(`drives/${sleeping}`)).asleep);
  host.drive(watched).smart.reallocated = 16;
  expect(await alerted('counter_rising', watched)).toMatchObject({ error_text: expect.stringContaining('16') });
  expect(host.drive(sleeping).asleep).toBe(true);

  host.drive(sleeping).asleep = false;
  await alerted('counter_rising', sleeping);
});

test("the terminal is a shell on the host, of the client's size", async () => {
  const socket = new WebSocket(`${app.url.replace('http', 'ws')}/ws/terminal`, {
    headers: { authorization: `Bearer ${TOKEN}` },
  });
  let screen = '';
  socket.on('message', (data) => (screen += data));
  await until(() => screen.includes('asker@'));
  socket.send(JSON.stringify({ type: 'resize', cols: 132, rows: 43 }));
  socket.send(Buffer.from('stty size\rexit\r'));
  expect((await once(socket, 'close'))[0]).toBe(1000);
  expect(screen).toContain('43 132');
});

test("no secret is in a reply, the log, a process list or Temporal's database", async () => {
  const paths = ['settings', 'status', 'audit', 'drives', 'burnin/1', 'burnin/1/log', '/metrics'];
  const replies = JSON.stringify(await Promise.all(paths.map(app.http.read)));
  const processes = execFileSync('ps', ['-A', '-ww', '-o', 'ppid=', '-o', 'args='], { encoding: 'utf8' })
    .match(new RegExp(`^ *${process.pid} .*`, 'gm'))
    .join('\n');
  expect(processes).toContain('start-dev');
  await app.stop();
  const histories = readFileSync(join(app.dataDir, 'temporal.db'), 'latin1');
  expect(histories).toContain('PENDING SECTORS');

  const secrets = [TOKEN, host.password, host.env.SSH_KEY.split('\n')[4], MAIL_LOGIN.smtp_password, WEBHOOK_TOKEN];
  const found = Object.entries({ replies, processes, histories, log: app.output() }).flatMap(([place, text]) =>
    secrets.filter((secret) => text.includes(secret)).map((secret) => `${secret} in ${place}`),
  );
  expect(found).toEqual([]);
});
