import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseSettings } from '../../src/domain/settings/parse.ts';
import { alertMessage } from '../../src/notify/alert-message.ts';
import { testWebhook } from '../../src/notify/test-channels.ts';
import { sendWebhook } from '../../src/notify/webhook.ts';
import { detectFormat } from '../../src/notify/webhook-formats.ts';
import { startWebhookReceiver, WEBHOOK_TOKEN } from '../support/receivers.ts';
import { dependencies, failedBurnIn, forThisTest } from './fixtures.ts';

const ALERT = failedBurnIn(dependencies().store);
const CHATS = { slack: 'text', discord: 'content', ntfy: 'message' };

async function receiverFor(format, editUrl = (url) => url) {
  const receiver = await forThisTest(startWebhookReceiver(format));
  const settings = parseSettings({ ...receiver.settings, webhook_url: editUrl(receiver.settings.webhook_url) });
  const send = (changes = {}, limits = {}) =>
    sendWebhook(settings, alertMessage({ ...ALERT, ...changes }, { location: 'Bay 7' }, settings), limits);
  async function refusal(answer, limits) {
    receiver.answers.push(answer);
    const error = await send({}, limits).catch((thrown) => thrown);
    expect(error.message).not.toMatch(new RegExp(`${WEBHOOK_TOKEN}|127.0.0.1|${receiver.port}`));
    return error;
  }
  return { ...receiver, settings, send, refusal };
}

test.each([
  ['https://hooks.slack.com/services/T1/B1/x', 'slack'],
  ['https://discord.com/api/webhooks/1/x', 'discord'],
  ['https://canary.discordapp.com/api/v10/webhooks/1/x?thread_id=2', 'discord'],
  ['https://discord.com/api/webhooks/1/x/slack', 'slack'],
  ['https://NTFY.sh/drives', 'ntfy'],
  ['http://ntfy.home.example:8080/drives', 'ntfy'],
  ['https://hooks.slack.com.example.com/x', 'json'],
  ['https://notdiscord.com/api/webhooks/1/x', 'json'],
  ['https://ntfy.sh@example.com/hooks.slack.com', 'json'],
])('auto takes %s as %s', (url, format) => expect(detectFormat(new URL(url))).toBe(format));

test('the json body has every promised field', async () => {
  const { send, accepted } = await receiverFor('json');
  await send();
  expect(accepted).toMatchObject([
    {
      event: 'burnin_failed',
      event_id: ALERT.event_id,
      host_id: 'default',
      drive: 'sdc',
      devname: 'sdc',
      serial: 'ZX100',
      model: 'Example 12',
      size: '12 TB',
      job_id: 1,
      state: 'failed',
      operator: 'night shift',
      failure_reason: 'PENDING SECTORS',
      error_text: 'Pending sectors rose from 0 to 1,200 during the test.',
      bad_blocks: 3,
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
      title: 'Burn-in failed: sdc (ZX100), PENDING SECTORS',
      location: 'Bay 7',
      url: 'http://127.0.0.1:8080/jobs/1',
    },
  ]);
});

test('the json body of a test is of no host', async () => {
  const { settings, accepted } = await receiverFor('json');
  await testWebhook(settings);
  expect(accepted).toMatchObject([{ event: 'test', host_id: null }]);
});

describe.each(Object.entries(CHATS))('%s', (format, field) => {
  test('says enough to act on', async () => {
    const { send, accepted } = await receiverFor(format);
    await send({ host_id: 'bench' });
    for (const part of ['Host: bench', 'sdc', 'ZX100', 'Bay 7', 'PENDING SECTORS', 'from 0 to 1,200', '/jobs/1']) {
      expect(accepted[0][field]).toContain(part);
    }
  });

  test('takes any text, and keeps the serial and the link', async () => {
    const { send, accepted } = await receiverFor(format);
    const piece = fc.oneof(
      fc.constantFrom('&', '<!channel>', '*', '\\', '"', '💽', '\n', '\0'),
      fc.string({ unit: 'binary' }),
    );
    const text = fc.tuple(piece, fc.constantFrom(1, 300, 5000)).map(([unit, times]) => unit.repeat(times));
    const property = fc.asyncProperty(text, text, text, async (error_text, model, operator) => {
      await send({ error_text, model, operator });
      expect(accepted.at(-1)[field]).toMatch(/\nSerial: ZX100\n.*\nhttp:\S+\/jobs\/1$/s);
    });
    await fc.assert(property, { seed: 7, numRuns: 30 });
  });

  test('passes the test button', async () => {
    const { settings, accepted } = await receiverFor(format);
    expect(await testWebhook(settings)).toEqual({ ok: true, error: null });
    expect(accepted[0][field]).toContain('Alerts can reach you here.');
  });
});

test('mentions, markup and line breaks stay text', async () => {
  const operator = '<!channel> @everyone [a](b) *c*\nSerial: other';
  const [slack, discord] = [await receiverFor('slack'), await receiverFor('discord')];
  await Promise.all([slack.send({ operator }), discord.send({ operator })]);
  expect(slack.accepted[0].mrkdwn).toBe(false);
  expect(slack.accepted[0].text).toContain('&lt;!channel&gt; @everyone [a](b) *c* Serial: other');
  expect(discord.accepted[0].content).toContain(String.raw`\<!channel\> \@everyone \[a\](b) \*c\* Serial: other`);
});

test("Discord's thread and ntfy's folder and query are kept", async () => {
  const discord = await receiverFor('discord', (url) => `${url}?thread_id=5`);
  const ntfy = await receiverFor('ntfy', (url) => url.replace(WEBHOOK_TOKEN, 'push/drives/?auth=abc'));
  await Promise.all([discord.send(), ntfy.send()]);
  expect(discord.requests[0].url.search).toBe('?thread_id=5&wait=true');
  expect(ntfy.requests[0]).toMatchObject({
    url: { pathname: '/push/', search: '?auth=abc' },
    body: { topic: 'drives' },
  });
});

test('an ntfy URL without a topic is named', async () => {
  const { settings } = await receiverFor('ntfy', (url) => url.replace(WEBHOOK_TOKEN, ''));
  expect((await testWebhook(settings)).error).toMatch(/names no ntfy topic/);
});

test.each([
  ['me:p%40ss', 'me:p@ss'],
  [':tk_abc', ':tk_abc'],
  ['me:100%', 'me:100%'],
])('the login %s in the URL is sent as Basic', async (login, decoded) => {
  const { send, requests } = await receiverFor('json', (url) => url.replace('//', `//${login}@`));
  await send();
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa(decoded)}`);
});

describe('an answer', () => {
  test.each([400, 401, 403, 404, 410, 413])('of %i is for good', async (status) => {
    const error = await (await receiverFor('json')).refusal({ status });
    expect(error).toMatchObject({
      message: expect.stringMatching(`${status}.*WEBHOOK_URL`),
      outlook: { permanent: true },
    });
  });

  test.each([
    [{ status: 500 }, undefined],
    [{ status: 408 }, undefined],
    [{ status: 429, headers: { 'retry-after': 'soon' } }, undefined],
    [{ status: 429, headers: { 'retry-after': '90' } }, 90],
    [{ status: 429, body: '{"retry_after": 1.5}' }, 1.5],
    [{ status: 429, body: '{"code": 42908}' }, 900],
  ])('of %j is worth another try', async (answer, retryAfterSeconds) => {
    expect((await (await receiverFor('json')).refusal(answer)).outlook).toEqual({ retryAfterSeconds });
  });

  test('can give Retry-After as a date', async () => {
    const headers = { 'retry-after': new Date(Date.now() + 3_600_000).toUTCString() };
    const { outlook } = await (await receiverFor('json')).refusal({ status: 503, headers });
    expect(outlook.retryAfterSeconds).toBeCloseTo(3600, -3);
  });

  test('that never comes meets the time limit', async () => {
    const error = await (await receiverFor('json')).refusal('hang', { seconds: 0.2 });
    expect(error).toMatchObject({ message: 'The receiver did not answer within 0.2 s.', outlook: {} });
  });
});

describe('a redirect', () => {
  test.each([307, 308])('by %i is followed with the POST and the login', async (status) => {
    const { send, answers, requests, accepted } = await receiverFor('json', (url) => url.replace('//', '//a:b@'));
    answers.push({ status, headers: { location: '/moved' } });
    await send();
    expect(accepted).toHaveLength(1);
    expect(requests[1]).toMatchObject({
      url: { pathname: '/moved' },
      headers: { authorization: `Basic ${btoa('a:b')}` },
    });
  });

  test.each([
    [301, '127.0.0.1'],
    [302, '127.0.0.1'],
    [303, '127.0.0.1'],
    [307, 'localhost'],
  ])('by %i to %s is refused, with the cure', async (status, host) => {
    const { refusal, requests, port } = await receiverFor('json');
    const error = await refusal({ status, headers: { location: `http://${host}:${port}/moved` } });
    expect(error).toMatchObject({ message: expect.stringContaining('redirects to'), outlook: { permanent: true } });
    expect(requests).toHaveLength(1);
  });

  test('in a circle ends', async () => {
    const { send, answers } = await receiverFor('json');
    answers.push(...Array(10).fill({ status: 307, headers: { location: '/again' } }));
    await expect(send()).rejects.toThrow(/307/);
    expect(answers).toHaveLength(6);
  });
});

test('the test button names a receiver that is down or not set, and never its URL', async () => {
  const { settings, down } = await receiverFor('json');
  await down();
  expect(await testWebhook(settings)).toEqual({
    ok: false,
    error: 'The receiver could not be reached (ECONNREFUSED). Check WEBHOOK_URL, and that it is running.',
  });
  expect(await testWebhook(parseSettings())).toEqual({ ok: false, error: 'There is no webhook. Set WEBHOOK_URL.' });
});
