import { type Connection, isGrpcServiceError } from '@temporalio/client';
import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import { sleepUnlessStopped } from '../process/alarm.ts';
import { withoutRepeats } from '../process/log.ts';
import { StartupError } from '../process/startup-error.ts';
import { refuseOldServer } from './oldest-server.ts';
import { registerSearchAttributes } from './search-attributes.ts';

const PROBE_EVERY_MS = 1000;
/** What is wrong with a server that answers by then fails the start, and later it is only logged. */
const FIRST_ANSWER_MS = 5000;
const PROBE_DEADLINE_MS = 10_000;
/** Counted in probes, so a machine that slept doesn't take its server for hung. */
const HUNG_AFTER_TIMEOUTS = 4;
const GRPC = { deadlineExceeded: 4, notFound: 5, permissionDenied: 7, unauthenticated: 16 };

interface WatchOptions {
  connection: Connection;
  namespace: string;
  /** Set for the embedded server. */
  restart?: () => Promise<void>;
  log: Logger;
}

function explain(error: unknown, { connection, namespace, restart }: WatchOptions): string {
  if (error instanceof StartupError) return error.message;
  const server = `Temporal at ${connection.options.address}`;
  if (restart) return `The embedded ${server} doesn't answer. Jobs go on when it is back.`;
  const { code, details } = isGrpcServiceError(error) ? error : { code: undefined, details: messageOf(error) };
  if (code === GRPC.notFound) {
    return `${server} has no namespace ${namespace}. Make it with "burnin temporal operator namespace create --namespace ${namespace}", or change TEMPORAL_NAMESPACE.`;
  }
  if (code === GRPC.permissionDenied || code === GRPC.unauthenticated) {
    return `${server} refused the app (${details}). Check TEMPORAL_API_KEY and the TEMPORAL_TLS variables.`;
  }
  const cause = details.replace(/^.*Last error: (Error: )?|\.? Resolution note.*$| \(\d{4}-.*$/gs, '').trim();
  return `${server} can't be reached (${cause}). Start it, or check TEMPORAL_ADDRESS and the TEMPORAL_TLS variables. The app keeps trying.`;
}

/**
 * Keeps track of whether Temporal answers, and prepares the namespace each time that it comes back.
 * A server that is too old fails the start, or counts as down if it answers only later.
 */
export async function watchTemporal(options: WatchOptions) {
  const { connection, namespace, restart, log } = options;
  const stopping = new AbortController();
  const warnAnew = () => withoutRepeats((text) => log.warn(text));
  let warn = warnAnew();
  let state: 'new' | 'up' | 'down' = 'new';
  let timeouts = 0;
  let isStarting = true;

  async function probe(): Promise<void> {
    try {
      await connection.withDeadline(Date.now() + PROBE_DEADLINE_MS, async () => {
        if (state !== 'up') await refuseOldServer(connection);
        await connection.workflowService.describeNamespace({ namespace });
        if (state !== 'up') await registerSearchAttributes(connection, namespace, log);
      });
      if (state === 'down') {
        log.info('Temporal answers.');
        warn = warnAnew();
      }
      state = 'up';
      timeouts = 0;
    } catch (error) {
      if (stopping.signal.aborted) return;
      if (isStarting && error instanceof StartupError) throw error;
      state = 'down';
      warn(explain(error, options));
      timeouts = isGrpcServiceError(error) && error.code === GRPC.deadlineExceeded ? timeouts + 1 : 0;
      if (timeouts > 0 && timeouts % HUNG_AFTER_TIMEOUTS === 0) await restart?.();
    }
  }

  async function keepProbing(): Promise<void> {
    for (;;) {
      await sleepUnlessStopped(PROBE_EVERY_MS, stopping.signal);
      if (stopping.signal.aborted) return;
      await probe();
    }
  }

  const first = probe();
  first.then(keepProbing, () => stopping.abort());
  // An address that swallows packets must not hold up the dashboard.
  await Promise.race([first, sleepUnlessStopped(restart ? PROBE_DEADLINE_MS : FIRST_ANSWER_MS, stopping.signal)]);
  isStarting = false;

  return { isUp: (): boolean => state === 'up', stop: (): void => stopping.abort() };
}
