import type { z } from 'zod';
import { errorSchema } from './schemas/error.ts';

export const V1 = '/api/v1';

export const json = <Schema extends z.ZodType>(schema: Schema, description: string) => ({
  description,
  content: { 'application/json': { schema } },
});

export const text = (description: string, mediaType = 'text/plain') => ({
  description,
  content: { [mediaType]: { schema: { type: 'string' as const } } },
});

/** One that isn't required is still checked: no body reaches a route as `{}`. */
export const jsonBody = <Schema extends z.ZodType>(schema: Schema, { required = true } = {}) => ({
  required,
  content: { 'application/json': { schema } },
});

const MEANINGS = {
  400: 'The input is not valid.',
  401: 'A token is needed.',
  403: "The caller's address, origin or role doesn't allow it.",
  404: 'There is no such thing.',
  409: "It can't be done in the present state.",
  413: 'The body is too large.',
  503: 'It needs something that is away, or a limit is reached.',
};

/** The errors that a route can give, besides those of access, which any can. */
export const errors = (...statuses: (keyof typeof MEANINGS)[]) =>
  Object.fromEntries(
    [401 as const, 403 as const, ...statuses].map((status) => [status, json(errorSchema, MEANINGS[status])]),
  ) as Record<never, never>;

export const ACTION_ERRORS = errors(400, 404, 409, 413, 503);

export const download = (filename: string) => ({ 'Content-Disposition': `attachment; filename="${filename}"` });
