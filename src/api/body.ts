import { bodyLimit } from 'hono/body-limit';
import { createMiddleware } from 'hono/factory';
import { V1 } from './describe.ts';
import { ApiError } from './errors.ts';
import { MAX_BODY_BYTES, MAX_RESCUE_BODY_BYTES } from './schemas/constants.ts';

const limitedTo = (maxSize: number) =>
  bodyLimit({
    maxSize,
    onError: () => {
      throw new ApiError(413, 'body_too_large', `The body is over the limit of ${maxSize} bytes. Send less.`);
    },
  });
const [usualLimit, rescueLimit] = [limitedTo(MAX_BODY_BYTES), limitedTo(MAX_RESCUE_BODY_BYTES)];

export const limitBody = createMiddleware((c, next) =>
  (c.req.path === `${V1}/rescue/start` ? rescueLimit : usualLimit)(c, next),
);

// The parser's own message quotes the body, which can hold a secret.
function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** No body is the same as `{}`, whatever its stated type. Any other body must say that it is JSON. */
export const normalizeJsonBody = createMiddleware(async (c, next) => {
  const { method, url, raw } = c.req;
  if (!['POST', 'PATCH', 'DELETE'].includes(method)) return next();
  const text = (await raw.text()).trim();
  if (text !== '' && !/^application\/json\s*(;|$)/i.test(c.req.header('content-type') ?? '')) {
    throw new ApiError(400, 'wrong_content_type', 'Send the body as JSON, with "Content-Type: application/json".');
  }
  if (text !== '' && !isJson(text)) {
    throw new ApiError(400, 'malformed_json', 'The body is not valid JSON. Check its quotes, commas and brackets.');
  }
  const headers = new Headers(raw.headers);
  headers.set('content-type', 'application/json');
  c.req.raw = new Request(url, { method, headers, body: text || '{}' });
  await next();
});
