import type { Logger } from 'pino';
import type { ZodError, ZodType } from 'zod';
import { Refusal } from '../domain/job/refusal.ts';
import { SettingsError } from '../domain/settings/parse.ts';
import type { App } from './hono.ts';
import type { ErrorReply } from './schemas/error.ts';

type Details = Pick<ErrorReply['error'], 'fields' | 'drives'>;
type FieldError = NonNullable<Details['fields']>[number];

// Keeps the reply small, whatever was sent.
const MAX_FIELD_ERRORS = 20;
const MAX_FIELD_NAME_LENGTH = 100;
const REFUSAL_STATUS = { not_found: 404, conflict: 409, unavailable: 503 } as const;

export class ApiError extends Error {
  constructor(
    readonly status: 400 | 401 | 403 | 404 | 409 | 413 | 503,
    readonly code: string,
    message: string,
    readonly details: Details = {},
  ) {
    super(message);
  }
}

export function invalid(all: FieldError[]): ApiError {
  const fields = all
    .slice(0, MAX_FIELD_ERRORS)
    .map(({ field, message }) => ({ field: field.slice(0, MAX_FIELD_NAME_LENGTH), message }));
  const summary = fields.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join('; ');
  return new ApiError(400, 'invalid_input', summary, { fields });
}

export const hostUnavailable = (driveId: string, why: string): ApiError =>
  new ApiError(503, 'host_unavailable', `The host of ${driveId} can't be asked. ${why}`);

const fieldErrors = ({ issues }: ZodError): FieldError[] =>
  issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({
          field: [...issue.path, key].join('.'),
          message: 'not a key that can be set here; check its spelling',
        }))
      : { field: issue.path.join('.'), message: issue.message },
  );

export function refuseInvalid(result: { success: true } | { success: false; error: ZodError }): undefined {
  if (!result.success) throw invalid(fieldErrors(result.error));
}

/** For a body that the router only describes. */
export function parseBody<Body>(schema: ZodType<Body>, body: unknown): Body {
  const { data, error } = schema.safeParse(body);
  if (error) throw invalid(fieldErrors(error));
  return data;
}

const fromRefusal = ({ kind, code, message, drives }: Refusal): ApiError =>
  new ApiError(REFUSAL_STATUS[kind], code, message, drives.length > 0 ? { drives } : {});

function expected(error: Error): ApiError | undefined {
  if (error instanceof ApiError) return error;
  if (error instanceof Refusal) return fromRefusal(error);
  if (error instanceof SettingsError) {
    const fields = error.fields.map(({ name, message }) => ({ field: name, message }));
    return new ApiError(400, 'invalid_input', error.message, { fields });
  }
}

export function replyToErrors(app: App, log: Logger): void {
  app.notFound(({ req }) => {
    throw new ApiError(404, 'no_such_route', `There is no route ${req.method} ${req.path}. The page /api lists them.`);
  });
  app.onError((error, c) => {
    const known = expected(error);
    if (known) return c.json({ error: { code: known.code, message: known.message, ...known.details } }, known.status);
    log.error({ err: error, method: c.req.method, path: c.req.path }, 'A request failed');
    return c.json({ error: { code: 'internal_error', message: "The request failed. The app's log says why." } }, 503);
  });
}
