import { ApplicationFailure, Context } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Alert, Channel, DeliveryOutcome } from '../domain/alerts/alert.ts';
import { formatDuration } from '../domain/format.ts';
import type { Attempt } from '../notify/channels.ts';
import { DeliveryError } from '../notify/delivery-error.ts';
import { oneLine } from '../notify/notice.ts';
import type { Store } from '../store/store.ts';

const RETRY_FOR_SECONDS = 24 * 60 * 60;
const MAX_PAUSE_SECONDS = 30;
const HEARTBEAT_MS = 5000;
// Each attempt holds one of the worker's slots, and a receiver that hangs must leave enough of them for the jobs.
const MAX_ATTEMPTS_AT_ONCE = 8;

/** Kept in the heartbeat, which carries it to the next attempt and adds nothing to the history. */
const progressSchema = z.object({
  /** Counted here and not by a timeout, so that time with the app off uses none of the day. */
  retried_seconds: z.number().default(0),
  failure_audited: z.boolean().default(false),
  settled: z.array(z.string()).default([]),
});
type Progress = z.infer<typeof progressSchema>;

interface Delivery {
  id: string;
  channel: Channel;
  title: string;
  subject?: Pick<Alert, 'host_id' | 'drive_id' | 'job_id'>;
  send(attempt: Attempt): Promise<void>;
}

/** Spread out, so that alerts that failed together don't all come back together. */
const backOff = (attempt: number) => Math.min(2 ** attempt, MAX_PAUSE_SECONDS) * (1 - Math.random() / 2);

/** One attempt, inside an activity. It throws to have Temporal make another, and returns once the matter is closed. */
export function createDeliverer({ store, log }: { store: Store; log: Logger }) {
  const underWay: Record<Channel, number> = { email: 0, webhook: 0, command: 0 };

  /** Gives what went wrong, if anything did. */
  async function attempt({ channel, send }: Delivery, progress: Progress): Promise<DeliveryError | undefined> {
    const context = Context.current();
    const heartbeats = setInterval(() => context.heartbeat(progress), HEARTBEAT_MS);
    underWay[channel]++;
    try {
      await send({ signal: context.cancellationSignal, settled: progress.settled });
      return undefined;
    } catch (error) {
      context.cancellationSignal.throwIfAborted();
      // Any other error's text could hold a secret.
      return error instanceof DeliveryError
        ? error
        : new DeliveryError(`An internal ${(error as Error).name} occurred.`);
    } finally {
      underWay[channel]--;
      clearInterval(heartbeats);
    }
  }

  /** A full disk must not fail the attempt, or the alert would be sent again and again. */
  function note(write: () => void): void {
    try {
      store.transaction(write);
    } catch (err) {
      log.error({ err }, "Could not save an alert's outcome");
    }
  }

  function auditFailure({ id, channel, title, subject }: Delivery, reason: string): void {
    const text = `Could not send "${oneLine(title)}" by ${channel}. ${reason}`;
    log.warn({ event_id: id }, text);
    note(() => store.audit.record('alert_failed', text, subject));
  }

  function close(delivery: Delivery, failure?: string): DeliveryOutcome {
    const { id, channel, title, subject } = delivery;
    const outcome = failure ? 'failed' : 'sent';
    note(() => {
      store.alerts.saveOutcome(id, channel, outcome);
      if (failure) auditFailure(delivery, failure);
      else store.audit.record('alert_sent', `Sent "${oneLine(title)}" by ${channel}.`, subject);
    });
    return outcome;
  }

  function retryAfter(seconds: number, message: string, progress: Progress): ApplicationFailure {
    Context.current().heartbeat(progress);
    // Benign, or the worker would log each of a day's attempts as a warning.
    const category = ApplicationFailureCategory.BENIGN;
    return ApplicationFailure.create({
      message,
      type: 'NotDelivered',
      nextRetryDelay: Math.ceil(seconds * 1000),
      category,
    });
  }

  return async function deliver(delivery: Delivery): Promise<DeliveryOutcome> {
    // Temporal repeats an attempt whose end it didn't hear of, and a rewound run repeats them all.
    const earlier = store.alerts.outcome(delivery.id, delivery.channel);
    if (earlier) return earlier;

    const { info } = Context.current();
    const progress = progressSchema.parse(info.heartbeatDetails ?? {});
    if (underWay[delivery.channel] >= MAX_ATTEMPTS_AT_ONCE) {
      throw retryAfter(backOff(info.attempt), 'Other alerts are being sent on this channel.', progress);
    }

    const began = performance.now();
    const error = await attempt(delivery, progress);
    if (!error) return close(delivery);

    const { permanent, retryAfterSeconds = 0, settled = [] } = error.outlook;
    if (permanent) return close(delivery, `${error.message} It is not tried again.`);
    if (retryAfterSeconds > RETRY_FOR_SECONDS) {
      return close(
        delivery,
        `${error.message} It asks for a wait of ${formatDuration(retryAfterSeconds)}, so it is not tried again.`,
      );
    }
    if (progress.retried_seconds >= RETRY_FOR_SECONDS) return close(delivery, `${error.message} Gave up after a day.`);

    if (!progress.failure_audited) auditFailure(delivery, `${error.message} It will be tried again for a day.`);
    const pause = Math.max(retryAfterSeconds, backOff(info.attempt));
    throw retryAfter(pause, error.message, {
      retried_seconds: Math.round(progress.retried_seconds + (performance.now() - began) / 1000 + pause),
      failure_audited: true,
      settled: [...progress.settled, ...settled],
    });
  };
}
