import { Context } from '@temporalio/activity';

const HEARTBEAT_MS = 2500;

/**
 * Heartbeats on a timer of its own, so that a host that hangs doesn't look like a worker that has died.
 * A cancelled attempt is over at once, whatever `work` still waits for.
 */
export async function withHeartbeats<Result>(
  work: (cancelled: AbortSignal) => Promise<Result>,
  details?: () => unknown,
): Promise<Result> {
  const context = Context.current();
  const beat = () => context.heartbeat(details?.());
  beat();
  const timer = setInterval(beat, HEARTBEAT_MS);
  try {
    return await Promise.race([work(context.cancellationSignal), context.cancelled]);
  } finally {
    clearInterval(timer);
  }
}
