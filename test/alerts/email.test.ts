import { execFile } from 'node:child_process';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { parseSettings } from '../../src/domain/settings/parse.ts';
import { alertMessage } from '../../src/notify/alert-message.ts';
import { sendEmail } from '../../src/notify/email.ts';
import { linkTo } from '../../src/notify/links.ts';
import { testSmtp } from '../../src/notify/test-channels.ts';
import { restartable, startMailReceiver } from '../support/receivers.ts';
import { dependencies, failedBurnIn, forThisTest } from './fixtures.ts';

/** Node reads NODE_EXTRA_CA_CERTS only as it starts. */
async function testSmtpTrusting({ trust, settings }) {
  const script = `
    import { testSmtp } from './src/notify/test-channels.ts';
    console.log(JSON.stringify(await testSmtp(${JSON.stringify(parseSettings(settings))})));`;
  const command = ['--import', 'tsx', '--input-type', 'module', '--eval', script];
  const { stdout } = await promisify(execFile)(process.execPath, command, { env: { ...process.env, ...trust } });
  return JSON.parse(stdout);
}

test.each([
  ['starttls', true],
  ['ssl', true],
  ['plain', false],
])('%s delivers with a login', async (mode, secure) => {
  const receiver = await forThisTest(startMailReceiver({ mode }));
  expect(await testSmtpTrusting(receiver)).toEqual({ ok: true, error: null });
  expect(receiver.messages).toMatchObject([{ secure, user: 'mailer', subject: 'Test from drive-burnin' }]);
});

test('starttls never falls back to plain', async () => {
  const receiver = await forThisTest(startMailReceiver({ mode: 'plain', disabledCommands: ['STARTTLS'] }));
  const { error } = await testSmtp(parseSettings({ ...receiver.settings, smtp_mode: 'starttls' }));
  expect(error).toMatch(/would not encrypt.*SMTP_MODE/);
  expect([receiver.logins, receiver.messages]).toEqual([[], []]);
});

test.each(['starttls', 'ssl'])('%s gives no password to a server that it does not trust', async (mode) => {
  const receiver = await forThisTest(startMailReceiver({ mode }));
  expect((await testSmtp(parseSettings(receiver.settings))).error).toMatch(/NODE_EXTRA_CA_CERTS/);
  expect(receiver.logins).toEqual([]);
});

test.each([
  [{ smtp_password: 'wr0ng-secret' }, /login.*535 No login for mailer with \*\*\*.*SMTP_PASSWORD/],
  [{ smtp_user: '' }, /login.*530.*SMTP_USER/],
  [{ smtp_mode: 'ssl' }, /SMTP_MODE/],
  [{ smtp_to: '' }, /Set SMTP_TO/],
  [{ smtp_host: '' }, /Set SMTP_HOST/],
])('the test button names the cure for %j', async (changes, cure) => {
  const receiver = await forThisTest(startMailReceiver({ mode: 'plain' }));
  const result = await testSmtp(parseSettings({ ...receiver.settings, ...changes }));
  expect(result).toEqual({ ok: false, error: expect.stringMatching(cure) });
});

test('a silent server meets SMTP_TIMEOUT', async () => {
  const { port, down } = await restartable(createServer);
  onTestFinished(down);
  const settings = parseSettings({
    smtp_host: '127.0.0.1',
    smtp_port: port,
    smtp_to: 'a@example.com',
    smtp_timeout: 0.2,
  });
  expect((await testSmtp(settings)).error).toMatch(/Greeting never received|Timeout|did not finish/i);
});

test("a drive's and a user's text stays text", async () => {
  const receiver = await forThisTest(startMailReceiver({ mode: 'plain' }));
  const settings = parseSettings({
    ...receiver.settings,
    smtp_from: '',
    smtp_to: 'a@example.com; "Ops, NAS" <b@example.com>',
  });
  const alert = { ...failedBurnIn(dependencies().store), serial: 'Ü1\r\nBcc: c@example.com', model: '<img src=x>' };
  await sendEmail(settings, alertMessage(alert, { location: '"><script>' }, settings).notice);
  const [{ subject, html, text, recipients, bcc, from }] = receiver.messages;
  expect(subject).toBe('Burn-in failed: sdc (Ü1 Bcc: c@example.com), PENDING SECTORS');
  expect({ recipients, bcc }).toEqual({ recipients: ['a@example.com', 'b@example.com'], bcc: undefined });
  expect(from.name).toBe('drive-burnin');
  expect(html).toContain('&lt;img src=x&gt;');
  expect(html).not.toMatch(/<img|<script/);
  expect(text).toContain('Model: <img src=x>');
});

test.each([
  [{ app_url: 'https://nas.example.com/burnin/' }, /^https:\/\/nas.example.com\/burnin\/jobs\/4$/],
  [{ app_host: '::1', app_port: 81 }, /^http:\/\/\[::1\]:81\/jobs\/4$/],
  [{ app_host: '0.0.0.0' }, /^http:\/\/(?!0\.0\.0\.0).+:8080\/jobs\/4$/],
])('the link with %j', (values, link) => expect(linkTo(parseSettings(values), { job_id: 4 })).toMatch(link));
