import type { Logger } from 'pino';
import type { Alert, Channel, DeliveryOutcome } from '../domain/alerts/alert.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { type AlertContext, alertMessage } from '../notify/alert-message.ts';
import { SENDERS, wantsDailyReport } from '../notify/channels.ts';
import { dailyReport, type ReportedHost } from '../notify/daily-report.ts';
import { sendEmail } from '../notify/email.ts';
import { smartAfterFact, smartBeforeFact } from '../store/facts.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';
import { createDeliverer } from './alert-delivery.ts';

const DAY_MS = 24 * 60 * 60_000;

/** The outbox and a running workflow's input can hold an alert of release 0.1.0, which had one host and no `host_id`. */
type SavedAlert = Omit<Alert, 'host_id'> & Partial<Pick<Alert, 'host_id'>>;

const withHost = (alert: SavedAlert): Alert => ({
  ...alert,
  host_id: alert.host_id === undefined ? DEFAULT_HOST : alert.host_id,
});

/** Each attempt reads the settings anew: no secret enters a history, and a correction reaches the alerts that wait. */
export function createAlertActivities({ store, settings, log }: { store: Store; settings: LiveSettings; log: Logger }) {
  const deliver = createDeliverer({ store, log });

  const hostIds = () => [...(settings.current().ssh_host ? [DEFAULT_HOST] : []), ...store.hosts.ids()];

  const reportedHost = (id: string): ReportedHost => ({
    id,
    drives: store.sightings.count(id),
    listed_at: store.sightings.listedAt(id),
  });

  function contextOf({ drive_id, job_id }: Alert): AlertContext {
    const drive = drive_id === null ? undefined : store.drives.get(drive_id);
    const location = drive?.location || drive?.enclosure_slot || undefined;
    if (job_id === null) return { location };
    const before = store.facts.get(job_id, smartBeforeFact);
    return { location, job: store.jobs.get(job_id), before, after: store.facts.get(job_id, smartAfterFact) };
  }

  return {
    async deliverAlert(channel: Channel, saved: SavedAlert): Promise<DeliveryOutcome> {
      const alert = withHost(saved);
      const current = settings.current();
      if (!SENDERS[channel].takes(alert.event, current)) return 'off';
      const message = alertMessage(alert, { ...contextOf(alert), severalHosts: hostIds().length > 1 }, current);
      return deliver({
        id: alert.event_id,
        channel,
        title: message.notice.title,
        subject: { host_id: alert.host_id, drive_id: alert.drive_id, job_id: alert.job_id },
        send: (attempt) => SENDERS[channel].send(current, message, attempt),
      });
    },

    async sendDailyReport(id: string): Promise<DeliveryOutcome> {
      const current = settings.current();
      if (!wantsDailyReport(current)) return 'off';
      const drives = store.drives.list().filter(({ present }) => present);
      const ended = store.jobs.endedSince(new Date(Date.now() - DAY_MS).toISOString());
      const open = store.jobs.open().filter(({ kind }) => kind === 'burnin');
      const ids = hostIds();
      const hosts = (ids.length > 0 ? ids : [DEFAULT_HOST]).map(reportedHost);
      const notice = dailyReport({ id, hosts, drives, open, ended }, current);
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
