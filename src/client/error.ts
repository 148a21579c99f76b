import type { ErrorReply } from '../api/schemas/error.ts';

type Refused = ErrorReply['error'];

/**
 * A request that failed. `code` is the API's, or one of the client's own: `bad_address` and `bad_token` before any
 * request, `unreachable` if none could be sent, `no_reply` if one may have been carried out, and `unexpected_reply`.
 */
export class BurninError extends Error {
  override readonly name = 'BurninError';
  readonly code: string;
  /** The HTTP status, or null if there was no reply. */
  readonly status: number | null;
  /** For invalid input: each field that was refused, and why. */
  readonly fields: NonNullable<Refused['fields']>;
  /** For a start: each drive that was refused, and why. */
  readonly drives: NonNullable<Refused['drives']>;

  constructor(
    { code, message, fields = [], drives = [] }: Refused,
    options: { status?: number; cause?: unknown } = {},
  ) {
    super(message, 'cause' in options ? { cause: options.cause } : {});
    this.code = code;
    this.status = options.status ?? null;
    this.fields = fields;
    this.drives = drives;
  }
}
