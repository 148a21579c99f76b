import { WorkflowExecutionAlreadyStartedError } from '@temporalio/client';
import type { Alert } from '../domain/alerts/alert.ts';
import { createTemporalErrand, type ErrandDependencies } from './temporal-errand.ts';

/** Hands each alert in the outbox to a workflow of its own. */
export function createAlertRelay({ store, settings, client, tenancy, log }: ErrandDependencies) {
  async function handOver(alert: Alert): Promise<void> {
    try {
      await client.workflow.start('sendAlert', {
        workflowId: `alert-${alert.event_id}`,
        workflowIdReusePolicy: 'REJECT_DUPLICATE',
        taskQueue: settings.current().temporal_task_queue,
        args: [alert],
        memo: tenancy.memo,
      });
    } catch (error) {
      if (!(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
    store.alerts.markHandedOver(alert.event_id);
  }

  async function work(): Promise<void> {
    await tenancy.claim();
    for (const alert of store.alerts.waiting()) await handOver(alert);
  }
  const errand = createTemporalErrand({ client, log, purpose: 'hand an alert to Temporal', work });

  return {
    start(): void {
      store.events.on('alert', errand.request);
      errand.request();
    },
    stop(): Promise<void> {
      store.events.off('alert', errand.request);
      return errand.stop();
    },
  };
}
