import { type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { AlertActivities } from '../activities/alerts.ts';
import type { Alert, DeliveryOutcome } from '../domain/alerts/alert.ts';
import { CHANNELS } from '../domain/job/workflow-contract.ts';

/**
 * The activity chooses each pause, and when to give up. Its retries add no events to the history.
 * The heartbeat and the pause here bound the delay after a killed worker: a minute in all.
 */
export const DELIVERY_OPTIONS: ActivityOptions = {
  startToCloseTimeout: '20 minutes',
  heartbeatTimeout: '30 seconds',
  retry: { maximumInterval: '30 seconds' },
};

/** Sends one alert on every channel, side by side. */
export async function sendAlert(alert: Alert): Promise<Record<string, DeliveryOutcome>> {
  const outcomes = CHANNELS.map(async (channel) => {
    const { deliverAlert } = proxyActivities<AlertActivities>({ ...DELIVERY_OPTIONS, summary: channel });
    return [channel, await deliverAlert(channel, alert)];
  });
  return Object.fromEntries(await Promise.all(outcomes));
}
