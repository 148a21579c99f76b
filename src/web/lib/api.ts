import type { ErrorReply } from '../../api/schemas/error.ts';
import { withQuery } from './router.ts';

const AWAY = "The app doesn't answer. Check that it is running, then try again.";

export class RequestError extends Error {
  constructor(
    /** 0 if there was no reply. */
    readonly status: number,
    readonly reply: Omit<ErrorReply['error'], 'code'>,
  ) {
    super(reply.message);
  }
}

export const apiUrl = (path: string): string => `/api/v1/${path}`;
export const drivePath = (id: string): string => `drives/${encodeURIComponent(id)}`;

async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(apiUrl(path), init).catch(() => {
    throw new RequestError(0, { message: AWAY });
  });
  if (response.ok) return response;
  if (response.status === 401) location.assign(withQuery('/login', { next: location.pathname + location.search }));
  // A proxy in front of a stopped app answers with a page of its own.
  const reply: Partial<ErrorReply> = await response.json().catch(() => ({}));
  throw new RequestError(response.status, reply.error ?? { message: AWAY });
}

export const get = async <Reply>(path: string): Promise<Reply> => (await request(path)).json();

export const getText = async (path: string): Promise<string> => (await request(path)).text();

export async function send<Reply>(path: string, body: object = {}, method = 'POST'): Promise<Reply> {
  const init = { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  return (await request(path, init)).json();
}

export const fieldError = (error: Error | undefined, name: string): string | undefined =>
  error instanceof RequestError ? error.reply.fields?.find(({ field }) => field === name)?.message : undefined;
