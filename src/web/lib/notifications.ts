import type { Alert, AlertEvent } from '../../domain/alerts/alert.ts';
import { createCell } from './cell.ts';
import { navigate } from './router.ts';

const STORAGE_KEY = 'notifications';

const HEADLINES: Record<AlertEvent, string> = {
  burnin_passed: 'Burn-in passed',
  burnin_failed: 'Burn-in failed',
  burnin_unknown: 'Burn-in ended with no verdict',
  self_test_failed: 'Self-test failed',
  self_test_unknown: 'Self-test ended with no result',
  drive_too_hot: 'Drive too hot',
  drive_health_failed: 'Drive health failed',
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

export function notify({ event, event_id, serial, model, error_text, job_id }: Alert): void {
  const title = serial ? `${HEADLINES[event]}: ${serial}` : HEADLINES[event];
  announcement.set(title);
  if (!notificationsOn.get()) return;
  // With the tag, several open tabs show it once.
  new Notification(title, { body: error_text ?? model ?? '', tag: event_id }).addEventListener('click', () => {
    focus();
    navigate(job_id === null ? '/' : `/jobs/${job_id}`);
  });
}
