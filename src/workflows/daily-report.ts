import { proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { AlertActivities } from '../activities/alerts.ts';
import type { DeliveryOutcome } from '../domain/alerts/alert.ts';
import { DELIVERY_OPTIONS } from './alert.ts';

const { sendDailyReport } = proxyActivities<AlertActivities>({ ...DELIVERY_OPTIONS, summary: 'Send the daily report' });

/** Started by a Schedule. */
export async function dailyReport(): Promise<DeliveryOutcome> {
  return sendDailyReport(`daily-report-${workflowInfo().firstExecutionRunId}`);
}
