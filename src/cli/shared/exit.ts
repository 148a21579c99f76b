import { BurninError } from '../../client/error.ts';
import { messageOf } from '../../domain/format.ts';
import { printable } from './output/print.ts';

/** 1 only ever means a failed drive, or one with sectors that can't be read, so that a script may act on it. */
export const EXIT = { ok: 0, failedDrive: 1, trouble: 2 } as const;

const TOKEN_CURES: Record<string, string> = {
  unauthorized:
    "The app needs a token, and ADMIN_TOKEN is missing or wrong. Set it to the app's own, in the environment or in .env. If the app made its own, that is in the file admin-token in its data folder.",
  read_only: "ADMIN_TOKEN holds the read-only token, which can only look. Set it to the app's admin token.",
};

/** On one line. The API's cure for a refused token is a header, which nobody sends from here. */
export const explain = (error: unknown): string =>
  (error instanceof BurninError && TOKEN_CURES[error.code]) || messageOf(error).replace(/\s*\n\s*/g, ' ');

export function fail(error: unknown, exitCode: number): never {
  const wantsStack = /^(debug|trace)$/i.test(process.env.LOG_LEVEL ?? '') && error instanceof Error;
  const text = (wantsStack && error.stack) || explain(error);
  console.error(`burnin: ${text.split('\n').map(printable).join('\n')}`);
  process.exit(exitCode);
}
