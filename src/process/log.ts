import { format as formatValues } from 'node:util';
import { type Logger, pino, stdSerializers, stdTimeFunctions } from 'pino';
import { prettyFactory } from 'pino-pretty';
import { messageOf } from '../domain/format.ts';
import type { Settings } from '../domain/settings/settings.ts';

const AS_JSON = { timestamp: stdTimeFunctions.isoTime, formatters: { level: (level: string) => ({ level }) } };

/** One line a message. Stack traces appear only at `debug` and below. */
export function createLog(
  level: Settings['log_level'],
  output: { write(line: string): unknown } = process.stdout,
  format: Settings['log_format'] = 'text',
): Logger {
  const describe = level === 'debug' || level === 'trace' ? stdSerializers.err : messageOf;
  const options = { level, base: null, serializers: { err: describe, error: describe } };
  if (format === 'json') return pino({ ...options, ...AS_JSON }, { write: (line) => void output.write(line) });
  const readable = prettyFactory({
    colorize: output === process.stdout && process.stdout.isTTY === true,
    singleLine: true,
    translateTime: 'SYS:yyyy-mm-dd HH:MM:ss',
    errorLikeObjectKeys: [],
  });
  return pino(options, { write: (line) => void output.write(readable(line)) });
}

/** Node and some libraries print on their own, which would break a stream of JSON. */
export function captureConsole(log: Logger): void {
  const levels = { debug: 'debug', log: 'info', info: 'info', warn: 'warn', error: 'error' } as const;
  for (const [method, level] of Object.entries(levels)) {
    Object.assign(console, { [method]: (...values: unknown[]) => log[level](formatValues(...values)) });
  }
  process.removeAllListeners('warning').on('warning', ({ name, message }) => log.warn(`${name}: ${message}`));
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
