import { createAlertActivities } from '../activities/alerts.ts';
import { createAlertRelay } from '../monitor/alert-relay.ts';
import { createDriveWatch } from '../monitor/drive-watch.ts';
import { createReportSchedule } from '../monitor/report-schedule.ts';
import type { ErrandDependencies } from '../monitor/temporal-errand.ts';

/** Alerts, the daily report and the drive watch. Neither `start` nor `stop` waits for Temporal. */
export function createAlerting(dependencies: ErrandDependencies) {
  const parts = [createDriveWatch(dependencies), createAlertRelay(dependencies), createReportSchedule(dependencies)];
  return {
    activities: createAlertActivities(dependencies),
    start(): void {
      for (const part of parts) part.start();
    },
    async stop(): Promise<void> {
      await Promise.all(parts.map((part) => part.stop()));
    },
  };
}
