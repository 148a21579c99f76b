import { messageOf } from '../domain/format.ts';
import { BurninError } from './error.ts';
import { errorIn, type Reply } from './reply.ts';

export interface Call {
  method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  query?: Record<string, string | number | boolean | undefined>;
  body?: object;
  signal?: AbortSignal | undefined;
  /** Where to see whether it was carried out, if its reply is lost. */
  showsIn?: 'jobs' | 'hosts' | 'schedules' | 'audit log';
}

const READ_TIMEOUT_MS = 30_000;
/** A start waits while the host looks at each of its drives, and a new or moved host is awaited for up to a minute. */
const ACTION_TIMEOUT_MS = 5 * 60_000;
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$/;

function failure(url: string, { method = 'GET', showsIn = 'jobs' }: Call, error: unknown): BurninError {
  const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const code = cause instanceof Error && 'code' in cause ? String(cause.code) : '';
  if (NEVER_SENT.test(code)) {
    const cure = 'Start it with "burnin serve" ("npm start" in a checkout), or set BURNIN_URL to where it runs.';
    const message = `The app isn't running at ${url}, or can't be reached (${code}). ${cure}`;
    return new BurninError({ code: 'unreachable', message }, { cause });
  }
  const cure =
    method === 'GET'
      ? 'Check the address, and that the app runs.'
      : `The request may have been carried out: look at the ${showsIn} before you send it again.`;
  const message = `No reply came from ${url} (${messageOf(cause).trim()}). ${cure}`;
  return new BurninError({ code: 'no_reply', message }, { cause });
}

/** One request, which is never repeated. Any reply but a success is thrown as a `BurninError`. */
export async function send({ url, token }: { url: string; token: string }, path: string, call: Call): Promise<Reply> {
  const { method = 'GET', query = {}, body, signal } = call;
  signal?.throwIfAborted();
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value !== undefined) search.set(name, `${value}`);

  // Not AbortSignal.any, which on Node 20 leaks a little with each request of a week's wait.
  const request = new AbortController();
  const abort = () => request.abort(new Error('it took too long'));
  const timer = setTimeout(abort, method === 'GET' ? READ_TIMEOUT_MS : ACTION_TIMEOUT_MS);
  signal?.addEventListener('abort', abort);
  let reply: Reply;
  try {
    const response = await fetch(`${url}${path}${search.size > 0 ? `?${search}` : ''}`, {
      method,
      headers: {
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(body && { 'Content-Type': 'application/json' }),
      },
      body: body && JSON.stringify(body),
      // A redirect would turn a POST into a GET, or send a start a second time.
      redirect: 'manual',
      signal: request.signal,
    });
    reply = { from: url, status: response.status, headers: response.headers, body: await response.text() };
  } catch (error) {
    signal?.throwIfAborted();
    throw failure(url, call, error);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
  if (reply.status >= 300) throw errorIn(reply);
  return reply;
}
