import { type Logger, pino, stdSerializers } from 'pino';
import { prettyFactory } from 'pino-pretty';
import { messageOf } from '../domain/format.ts';
import type { Settings } from '../domain/settings/settings.ts';

/** One readable line a message. Stack traces appear only at `debug` and below. */
export function createLog(
  level: Settings['log_level'],
  output: { write(line: string): unknown } = process.stdout,
): Logger {
  const format = prettyFactory({
    colorize: output === process.stdout && process.stdout.isTTY === true,
    singleLine: true,
    translateTime: 'SYS:yyyy-mm-dd HH:MM:ss',
    errorLikeObjectKeys: [],
  });
  const describe = level === 'debug' || level === 'trace' ? stdSerializers.err : messageOf;
  return pino(
    { level, base: null, serializers: { err: describe, error: describe } },
    { write: (line) => void output.write(format(line)) },
  );
}

const REPEAT_AFTER_MS = 5 * 60_000;
const REMEMBERED = 200;

/** For trouble that recurs at every retry: the same text is passed on once in five minutes. */
export function withoutRepeats(write: (text: string) => void): (text: string) => void {
  const writtenAt = new Map<string, number>();
  return (text) => {
    if (Date.now() - (writtenAt.get(text) ?? 0) < REPEAT_AFTER_MS) return;
    if (writtenAt.size >= REMEMBERED) writtenAt.clear();
    writtenAt.set(text, Date.now());
    write(text);
  };
}
