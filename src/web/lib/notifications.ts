import type { Status } from '../../api/schemas/status.ts';
import type { Alert, AlertEvent } from '../../domain/alerts/alert.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import type { Job } from '../../domain/job/job.ts';
import { describeResult } from '../../domain/rescue/words.ts';
import { drivePageHref } from '../drive-page/address.ts';
import { get } from './api.ts';
import { createCell } from './cell.ts';
import { navigate } from './router.ts';

const STORAGE_KEY = 'notifications';

// A job's title comes before each `burnin_` headline.
const HEADLINES: Record<AlertEvent, string> = {
  burnin_passed: 'passed',
  burnin_failed: 'failed',
  burnin_unknown: 'ended with no verdict',
  self_test_failed: 'Self-test failed',
  self_test_unknown: 'Self-test ended with no result',
  rescue_completed: 'Rescue completed',
  rescue_unknown: 'Rescue not finished',
  drive_too_hot: 'Drive too hot',
  drive_health_failed: 'Drive health failed',
  drive_missing: 'Drive missing',
  counter_rising: 'SMART counter rising',
  host_unreachable: 'Host unreachable',
  job_interrupted: 'Job interrupted',
};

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
  if (!event.startsWith('burnin_')) return HEADLINES[event];
  // These events are a read-only test's too, and only the job tells which it was.
  const title = await get<Job>(`burnin/${job_id}`).then(jobTitle, () => 'Test');
  return `${title} ${HEADLINES[event]}`;
}

async function bodyOf({ event, job_id, error_text, model }: Alert): Promise<string> {
  const plain = error_text ?? model ?? '';
  return event === 'rescue_completed' ? get<Job>(`burnin/${job_id}`).then(describeResult, () => plain) : plain;
}

function pageOf({ job_id, drive_id }: Alert): string {
  if (job_id !== null) return `/jobs/${job_id}`;
  return drive_id ? drivePageHref(drive_id) : '/';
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
    navigate(pageOf(alert));
  });
}
