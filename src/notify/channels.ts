import type { AlertEvent, Channel } from '../domain/alerts/alert.ts';
import type { Settings } from '../domain/settings/settings.ts';
import type { AlertMessage } from './alert-message.ts';
import { runCommand } from './command.ts';
import { emailIsOn, sendEmail } from './email.ts';
import { sendWebhook } from './webhook.ts';

export interface Attempt {
  signal: AbortSignal;
  /** Email recipients that an earlier attempt has dealt with. */
  settled: string[];
}

interface Sender {
  takes(event: AlertEvent, settings: Settings): boolean;
  send(settings: Settings, message: AlertMessage, attempt: Attempt): Promise<void>;
}

export const SENDERS: Record<Channel, Sender> = {
  email: {
    takes: (event, settings) =>
      emailIsOn(settings) && (event === 'burnin_passed' ? settings.smtp_alert_on_pass : settings.smtp_alert_on_fail),
    send: (settings, { notice }, attempt) => sendEmail(settings, notice, attempt),
  },
  webhook: { takes: (_, { webhook_url }) => webhook_url !== '', send: sendWebhook },
  command: {
    takes: (_, { alert_command }) => alert_command !== '',
    send: ({ alert_command }, { json }, attempt) => runCommand(alert_command, json, attempt),
  },
};

export const wantsDailyReport = (settings: Settings): boolean => emailIsOn(settings) && settings.smtp_daily_report;
