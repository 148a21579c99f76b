import type { ScheduleOptions } from '@temporalio/client';
import type { AppMemo } from '../domain/job/workflow-contract.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { wantsDailyReport } from '../notify/channels.ts';
import { dropSchedule, keepSchedule, localTimeZone } from './keep-schedule.ts';
import { createTemporalErrand, type ErrandDependencies } from './temporal-errand.ts';

const scheduleOf = ({ smtp_report_hour: hour, temporal_task_queue: taskQueue }: Settings, memo: AppMemo) =>
  ({
    // Two apps can share a namespace, but not a task queue.
    scheduleId: `daily-report-${taskQueue}`,
    spec: { calendars: [{ hour }], timezone: localTimeZone() },
    action: { type: 'startWorkflow', workflowType: 'dailyReport', taskQueue, memo },
    // A report that was missed goes out late, but several days' worth never pile up.
    policies: { catchupWindow: '23 hours', overlap: 'TERMINATE_OTHER' },
  }) satisfies ScheduleOptions;

/** Keeps the daily report's Schedule in step with the settings. There is none while the report is off. */
export function createReportSchedule({ settings, client, tenancy, log }: Omit<ErrandDependencies, 'store'>) {
  async function work(): Promise<void> {
    await tenancy.claim();
    const current = settings.current();
    const wanted = scheduleOf(current, tenancy.memo);
    if (!wantsDailyReport(current)) return dropSchedule(client, wanted.scheduleId);
    await keepSchedule(
      client,
      wanted,
      ({ spec, action }) =>
        spec.calendars?.[0]?.hour[0]?.start === current.smtp_report_hour &&
        spec.timezone === wanted.spec.timezone &&
        (action.memo?.drive_burnin_app ?? tenancy.app) === tenancy.app,
    );
  }
  const errand = createTemporalErrand({ client, log, purpose: 'schedule the daily report', work });
  let unsubscribe: (() => void) | undefined;

  return {
    start(): void {
      unsubscribe = settings.onChange(errand.request);
      errand.request();
    },
    stop(): Promise<void> {
      unsubscribe?.();
      return errand.stop();
    },
  };
}
