import { request as httpRequest, type IncomingMessage, STATUS_CODES } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { unescape as percentDecode } from 'node:querystring';
import { z } from 'zod';
import type { Settings } from '../domain/settings/settings.ts';
import type { AlertMessage } from './alert-message.ts';
import { connectionCure, DeliveryError } from './delivery-error.ts';
import { type Limits, timeLimit } from './time-limit.ts';
import { type WebhookRequest, webhookRequest } from './webhook-formats.ts';

// The URL is a secret, and both Node's messages and a receiver's answers can quote it. So no error here quotes either.

const TIME_LIMIT_SECONDS = 15;
const MAX_REDIRECTS = 3;
const MAX_ANSWER_LENGTH = 4096;
const WORTH_ANOTHER_TRY = [408, 425, 429];
const NTFY_DAILY_QUOTA = 42908;

const CHECK_LOGIN = 'Check the token or the login in WEBHOOK_URL.';
const CHECK_EXISTS = 'Check WEBHOOK_URL, and that the webhook and its channel still exist.';
const CURES: Record<number, string> = { 401: CHECK_LOGIN, 403: CHECK_LOGIN, 404: CHECK_EXISTS, 410: CHECK_EXISTS };

function post({ url, body, userAgent = 'drive-burnin' }: WebhookRequest, signal: AbortSignal) {
  const { username, password, origin, pathname, search } = url;
  const auth = username || password ? percentDecode(`${username}:${password}`) : undefined;
  const headers = { 'content-type': 'application/json', 'user-agent': userAgent };
  const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
  return new Promise<IncomingMessage>((resolve, reject) => {
    request(origin + pathname + search, { method: 'POST', headers, auth, signal, agent: false }, resolve)
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** Only 307 and 308 keep the POST. The alert and the login go to no other host, and never from https to http. */
function redirectOf({ statusCode, headers: { location } }: IncomingMessage, from: URL): URL | undefined {
  if ((statusCode !== 307 && statusCode !== 308) || !location || !URL.canParse(location, from.href)) return undefined;
  const to = new URL(location, from);
  if (to.hostname !== from.hostname || ![from.protocol, 'https:'].includes(to.protocol)) return undefined;
  return Object.assign(to, { username: from.username, password: from.password });
}

const rateLimitSchema = z.object({ retry_after: z.number().optional(), code: z.unknown().optional() });

async function readRateLimit(answer: IncomingMessage): Promise<z.infer<typeof rateLimitSchema>> {
  try {
    let text = '';
    for await (const chunk of answer) {
      text += chunk;
      if (text.length > MAX_ANSWER_LENGTH) break;
    }
    return rateLimitSchema.parse(JSON.parse(text));
  } catch {
    return {};
  }
}

async function retryAfterSeconds(answer: IncomingMessage): Promise<number | undefined> {
  const header = answer.headers['retry-after'] ?? '';
  const seconds = /^[\d.]+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  if (Number.isFinite(seconds)) return seconds;
  if (answer.statusCode !== 429) return undefined;
  const { retry_after, code } = await readRateLimit(answer);
  return code === NTFY_DAILY_QUOTA ? 15 * 60 : retry_after;
}

async function refusalOf(answer: IncomingMessage, status: number): Promise<DeliveryError> {
  const answered = `The receiver answered ${[status, STATUS_CODES[status]].join(' ').trim()}.`;
  if (status >= 500 || WORTH_ANOTHER_TRY.includes(status)) {
    return new DeliveryError(answered, { retryAfterSeconds: await retryAfterSeconds(answer) });
  }
  const cure =
    status < 400
      ? 'Set WEBHOOK_URL to the address that it redirects to.'
      : (CURES[status] ?? 'Check WEBHOOK_URL, and that WEBHOOK_FORMAT is the one that the receiver takes.');
  return new DeliveryError(`${answered} ${cure}`, { permanent: true });
}

async function send(request: WebhookRequest, signal: AbortSignal, redirectsLeft = MAX_REDIRECTS): Promise<void> {
  const answer = await post(request, signal);
  const status = answer.statusCode ?? 0;
  try {
    if (status >= 200 && status < 300) return;
    const url = redirectsLeft > 0 && redirectOf(answer, request.url);
    if (!url) throw await refusalOf(answer, status);
    await send({ ...request, url }, signal, redirectsLeft - 1);
  } finally {
    answer.destroy();
  }
}

export async function sendWebhook(
  settings: Settings,
  message: AlertMessage,
  { signal, seconds = TIME_LIMIT_SECONDS }: Limits = {},
) {
  const limit = timeLimit(seconds, signal);
  try {
    await send(webhookRequest(settings, message), limit.signal);
  } catch (error) {
    if (error instanceof DeliveryError) throw error;
    if (limit.signal.aborted) throw new DeliveryError(`The receiver did not answer within ${seconds} s.`);
    const { code = 'no answer' } = error as NodeJS.ErrnoException;
    throw new DeliveryError(`The receiver could not be reached (${code}). ${connectionCure(code, 'WEBHOOK_URL')}`);
  } finally {
    limit.clear();
  }
}
