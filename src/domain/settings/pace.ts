import type { Settings } from './settings.ts';

const POLLS = 5;
const LONGEST_MS = 60_000;

/**
 * How often a running job's SMART is read, and whatever else starts programs on the host: once a minute, at the
 * default poll. A sudo that logs makes an audit record of each program.
 */
export function slowPollMs({ poll_interval_seconds }: Pick<Settings, 'poll_interval_seconds'>): number {
  const poll = poll_interval_seconds * 1000;
  return Math.max(poll, Math.min(POLLS * poll, LONGEST_MS));
}
