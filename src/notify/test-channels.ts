import { randomUUID } from 'node:crypto';
import { blankAlert } from '../domain/alerts/alert.ts';
import { messageOf } from '../domain/format.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { type AlertMessage, addedFields } from './alert-message.ts';
import { sendEmail } from './email.ts';
import { linkTo } from './links.ts';
import { localTime, type Notice } from './notice.ts';
import { sendWebhook } from './webhook.ts';

interface TestResult {
  ok: boolean;
  error: string | null;
}

function testMessage(settings: Settings): AlertMessage {
  const alert = { event: 'test', ...blankAlert(randomUUID()) };
  const notice: Notice = {
    id: alert.event_id,
    tone: 'good',
    title: 'Test from drive-burnin',
    paragraphs: ['Alerts can reach you here.'],
    facts: [['Time', localTime(alert.timestamp)]],
    tables: [],
    link: linkTo(settings),
  };
  return { notice, json: { ...alert, ...addedFields(notice) } };
}

const resultOf = (sending: Promise<void>): Promise<TestResult> =>
  sending.then(
    () => ({ ok: true, error: null }),
    (error) => ({ ok: false, error: messageOf(error) }),
  );

/** Sends one message, even while SMTP_ENABLED is off, and never tries again. */
export async function testSmtp(settings: Settings): Promise<TestResult> {
  if (!settings.smtp_host) return { ok: false, error: 'There is no mail server. Set SMTP_HOST.' };
  return resultOf(sendEmail(settings, testMessage(settings).notice));
}

export async function testWebhook(settings: Settings): Promise<TestResult> {
  if (!settings.webhook_url) return { ok: false, error: 'There is no webhook. Set WEBHOOK_URL.' };
  return resultOf(sendWebhook(settings, testMessage(settings)));
}
