import type { Logger } from 'pino';
import type { Alert, Channel, DeliveryOutcome } from '../domain/alerts/alert.ts';
import { type AlertContext, alertMessage } from '../notify/alert-message.ts';
import { SENDERS, wantsDailyReport } from '../notify/channels.ts';
import { dailyReport } from '../notify/daily-report.ts';
import { sendEmail } from '../notify/email.ts';
import { smartAfterFact, smartBeforeFact } from '../store/facts.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';
import { createDeliverer } from './alert-delivery.ts';

const DAY_MS = 24 * 60 * 60_000;

/** Each attempt reads the settings anew: no secret enters a history, and a correction reaches the alerts that wait. */
export function createAlertActivities({ store, settings, log }: { store: Store; settings: LiveSettings; log: Logger }) {
  const deliver = createDeliverer({ store, log });

  function contextOf({ drive_id, job_id }: Alert): AlertContext {
    const drive = drive_id === null ? undefined : store.drives.get(drive_id);
    const location = drive?.location || drive?.enclosure_slot || undefined;
    if (job_id === null) return { location };
    const before = store.facts.get(job_id, smartBeforeFact);
    return { location, job: store.jobs.get(job_id), before, after: store.facts.get(job_id, smartAfterFact) };
  }

  return {
    async deliverAlert(channel: Channel, alert: Alert): Promise<DeliveryOutcome> {
      const current = settings.current();
      if (!SENDERS[channel].takes(alert.event, current)) return 'off';
      const message = alertMessage(alert, contextOf(alert), current);
      return deliver({
        id: alert.event_id,
        channel,
        title: message.notice.title,
        subject: { drive_id: alert.drive_id, job_id: alert.job_id },
        send: (attempt) => SENDERS[channel].send(current, message, attempt),
      });
    },

    async sendDailyReport(id: string): Promise<DeliveryOutcome> {
      const current = settings.current();
      if (!wantsDailyReport(current)) return 'off';
      const drives = store.drives.list().filter(({ present }) => present);
      const ended = store.jobs.endedSince(new Date(Date.now() - DAY_MS).toISOString());
      const open = store.jobs.open().filter(({ kind }) => kind === 'burnin');
      const notice = dailyReport({ id, drives, open, ended }, current);
      return deliver({
        id,
        channel: 'email',
        title: notice.title,
        send: (attempt) => sendEmail(current, notice, attempt),
      });
    },
  };
}
export type AlertActivities = ReturnType<typeof createAlertActivities>;
