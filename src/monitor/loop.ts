import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import { createAlarm, sleepUnlessStopped } from '../process/alarm.ts';

interface LoopOptions {
  log: Logger;
  /** Completes "Could not ...". */
  purpose: string;
  everyMs(): number;
  /** The least time between two rounds, however often one is asked for. */
  restMs?: number;
  round(): Promise<void>;
}

/** Rounds of work that never overlap. One that fails is simply followed by the next. */
export function createLoop({ log, purpose, everyMs, restMs = 0, round }: LoopOptions) {
  const stopping = new AbortController();
  const alarm = createAlarm();

  async function run(): Promise<void> {
    while (!stopping.signal.aborted) {
      await round().catch((error) => log.debug(`Could not ${purpose}: ${messageOf(error)}`));
      await sleepUnlessStopped(restMs, stopping.signal);
      await alarm.wait(everyMs() - restMs, stopping.signal);
    }
  }
  return { start: (): void => void run(), stop: (): void => stopping.abort(), soon: alarm.ring };
}
