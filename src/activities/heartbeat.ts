import { Context } from '@temporalio/activity';

const LOOK_MS = 2500;
const QUICK_FOR_MS = 45_000;
/** Of the timeout, which leaves time for a slow server. */
const LONGEST_SHARE = 0.75;

/**
 * Heartbeats on a timer of its own, so that a host that hangs doesn't look like a worker that has died.
 * Temporal writes each to its disk, so they come quickly only at first and after a change of state, and then as seldom
 * as the timeout allows. A cancelled attempt is over at once, whatever `work` still waits for.
 */
export async function withHeartbeats<Result>(
  work: (cancelled: AbortSignal) => Promise<Result>,
  details?: () => { state: string },
): Promise<Result> {
  const context = Context.current();
  const longestMs = LONGEST_SHARE * (context.info.heartbeatTimeoutMs ?? 0) - LOOK_MS;
  let state: string | undefined;
  let [changedAt, beatAt] = [performance.now(), Number.NEGATIVE_INFINITY];

  function beatIfDue(): void {
    const [now, latest] = [performance.now(), details?.()];
    if (latest?.state !== state) [state, changedAt] = [latest?.state, now];
    const quickMs = now - changedAt < QUICK_FOR_MS ? (now - changedAt) / 2 : longestMs;
    if (now - beatAt < Math.min(longestMs, quickMs)) return;
    beatAt = now;
    context.heartbeat(latest);
  }
  beatIfDue();
  const timer = setInterval(beatIfDue, LOOK_MS);
  try {
    return await Promise.race([work(context.cancellationSignal), context.cancelled]);
  } finally {
    clearInterval(timer);
  }
}
