import { DefaultLogger, IllegalStateError, type LogEntry, Runtime } from '@temporalio/worker';
import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import { withoutRepeats } from '../process/log.ts';
import { isStorageFault, STORAGE_CURE } from '../process/startup-error.ts';

let forward: ((entry: LogEntry) => void) | undefined;

/** The SDK reports every retry. Only what a person could act on is shown, and the rest is for `debug`. */
function forwardTo(log: Logger) {
  const warn = withoutRepeats((text) => log.warn(text));
  return ({ level, message, meta = {} }: LogEntry) => {
    const cause = meta.error ?? meta.failure;
    const subject = meta.activityType ?? meta.workflowType;
    const text = `${message}${subject ? ` (${subject})` : ''}${cause ? `: ${messageOf(cause).slice(0, 500)}` : ''}`;
    const isRoutine = meta.sdkComponent === 'core' && !/workflow task|nondetermin/i.test(message);
    if (isStorageFault(cause)) warn(`${STORAGE_CURE} Jobs wait until then.`);
    else if ((level === 'WARN' || level === 'ERROR') && !isRoutine) warn(text);
    else log.debug(text);
  };
}

/** There is one runtime in a process. It is kept from taking signals, as the app stops its parts in order. */
export function installRuntime(log: Logger): void {
  forward = forwardTo(log);
  try {
    Runtime.install({
      logger: new DefaultLogger(log.isLevelEnabled('trace') ? 'DEBUG' : 'INFO', (entry) => forward?.(entry)),
      telemetryOptions: { logging: { filter: { core: 'WARN', other: 'ERROR' }, forward: {} } },
      shutdownSignals: [],
    });
  } catch (error) {
    if (!(error instanceof IllegalStateError)) throw error;
  }
}
