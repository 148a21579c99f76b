import type { z } from 'zod';
import { errorSchema } from '../api/schemas/error.ts';
import { BurninError } from './error.ts';

export interface Reply {
  /** The app's address, as the client has it. */
  from: string;
  status: number;
  headers: Headers;
  body: string;
}

const GATEWAY_STATUSES = [502, 503, 504];

const typeOf = ({ headers }: Reply) => headers.get('content-type')?.split(';')[0] ?? 'no content type';

function parsed({ body }: Reply): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

const unexpected = ({ status }: Reply, message: string) =>
  new BurninError({ code: 'unexpected_reply', message }, { status });

function notTheApp(reply: Reply): BurninError {
  const { from, status, headers } = reply;
  if (GATEWAY_STATUSES.includes(status)) {
    return unexpected(reply, `The proxy at ${from} got no answer from the app (HTTP ${status}). Check that it runs.`);
  }
  const location = headers.get('location');
  const what = location ? `a redirect to ${location}` : typeOf(reply);
  const cure = "Set BURNIN_URL or APP_PORT to the address of drive-burnin's dashboard.";
  return unexpected(reply, `What answers at ${from} is not drive-burnin's API (HTTP ${status}, ${what}). ${cure}`);
}

export function errorIn(reply: Reply): BurninError {
  const { data } = errorSchema.safeParse(parsed(reply));
  return data ? new BurninError(data.error, { status: reply.status }) : notTheApp(reply);
}

/** A later release adds fields and enum values but changes no type, so only types are checked and all else is kept. */
export function jsonIn<Data>(reply: Reply, schema: z.ZodType<Data>): Data {
  const data = parsed(reply);
  if (data === undefined) throw notTheApp(reply);
  const wrong = schema.safeParse(data).error?.issues.find(({ code }) => code === 'invalid_type');
  if (!wrong) return data as Data;
  if (wrong.path.length === 0) throw notTheApp(reply);
  const cause = `The reply from ${reply.from} is not as expected (${wrong.path.join('.')}: ${wrong.message}).`;
  throw unexpected(reply, `${cause} Check the address, and that the app's release is no older than this client's.`);
}

export function textIn(reply: Reply, type: string): string {
  if (typeOf(reply) !== type) throw notTheApp(reply);
  return reply.body;
}
