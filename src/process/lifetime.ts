import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import { withoutRepeats } from './log.ts';
import { isStorageFault, STORAGE_CURE } from './startup-error.ts';

const STOPPED_WITHIN_MS = 25_000;

/** Runs what `start` makes until a signal, and then ends the process. */
export async function runUntilStopped(log: Logger, start: () => Promise<{ stop(): Promise<void> }>): Promise<void> {
  const complain = withoutRepeats((text) => log.error(text));
  let running: Awaited<ReturnType<typeof start>> | undefined;
  let isStopping = false;

  // Under npm one Ctrl-C arrives twice, so a second signal isn't taken for impatience. The deadline serves for that.
  async function exit(code: number): Promise<void> {
    if (isStopping) return;
    isStopping = true;
    setTimeout(() => process.exit(code), STOPPED_WITHIN_MS);
    if (running) log.info('Stopping. Open jobs go on at the next start.');
    await running?.stop();
    process.exit(code);
  }
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => void exit(0));

  // One lost operation isn't worth a week of work: the loops, the worker and the server each start themselves again.
  process.on('unhandledRejection', (error) => {
    complain(isStorageFault(error) ? STORAGE_CURE : `An operation failed unexpectedly: ${messageOf(error)}`);
    log.debug({ err: error }, 'Unhandled rejection');
  });
  // After this nobody knows which part still works, so the app ends and its supervisor starts it again.
  process.on('uncaughtException', (error) => {
    if (isStorageFault(error)) return complain(STORAGE_CURE);
    log.fatal(`The app met an error that it can't go on from: ${error.stack}`);
    void exit(1);
  });

  process.umask(0o077);
  running = await start();
}
