import type { Status } from '../../api/schemas/status.ts';
import type { Alert } from '../../domain/alerts/alert.ts';
import { alertHeadline, alertPage } from '../../domain/alerts/words.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import type { Job } from '../../domain/job/job.ts';
import { describeResult } from '../../domain/rescue/words.ts';
import { get } from './api.ts';
import { createCell } from './cell.ts';
import { navigate } from './router.ts';

const STORAGE_KEY = 'notifications';

const supported = isSecureContext && 'Notification' in window;

export const notificationsOn = createCell(
  supported && Notification.permission === 'granted' && localStorage.getItem(STORAGE_KEY) === 'on',
);

/** The latest alert, for screen readers. */
export const announcement = createCell('');

export async function setNotifications(on: boolean): Promise<void> {
  if (on && !supported) {
    throw new Error('Browsers allow notifications only on localhost or over HTTPS. Email and webhooks work anywhere.');
  }
  if (on && (await Notification.requestPermission()) !== 'granted') {
    throw new Error("The browser blocks notifications from this page. Allow them in the browser's site settings.");
  }
  localStorage.setItem(STORAGE_KEY, on ? 'on' : 'off');
  notificationsOn.set(on);
}

async function headlineOf({ event, job_id }: Alert): Promise<string> {
  if (!event.startsWith('burnin_')) return alertHeadline(event);
  return alertHeadline(event, await get<Job>(`burnin/${job_id}`).then(jobTitle, () => 'Test'));
}

async function bodyOf({ event, job_id, error_text, model }: Alert): Promise<string> {
  const plain = error_text ?? model ?? '';
  return event === 'rescue_completed' ? get<Job>(`burnin/${job_id}`).then(describeResult, () => plain) : plain;
}

export async function notify(alert: Alert, status: Status | undefined): Promise<void> {
  const { event_id, serial } = alert;
  const headline = await headlineOf(alert);
  const host = status && status.hosts.length > 1 ? alert.host_id : null;
  const subject = [serial, host].filter(Boolean).join(' on ');
  const title = subject ? `${headline}: ${subject}` : headline;
  announcement.set(title);
  if (!notificationsOn.get()) return;
  // With the tag, several open tabs show it once.
  new Notification(title, { body: await bodyOf(alert), tag: event_id }).addEventListener('click', () => {
    focus();
    navigate(alertPage(alert));
  });
}
