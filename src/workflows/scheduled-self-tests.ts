import { proxyActivities } from '@temporalio/workflow';
import type { ScheduleActivities } from '../activities/schedules.ts';
import { jobKey } from './wake.ts';

const titled = (summary: string) =>
  proxyActivities<ScheduleActivities>({
    startToCloseTimeout: '1 day',
    heartbeatTimeout: '20 seconds',
    retry: { maximumInterval: '1 minute' },
    summary,
  });

/**
 * Started by a Schedule, which adds the time to a workflow's id and so can't start `selfTest` under a drive's lock.
 * This has the app do that. It waits for a host that is away, and not for the tests.
 */
export async function scheduledSelfTests(input: unknown): Promise<void> {
  const { run, shares } = await titled('Look up the schedule').beginScheduledRun(input, jobKey());
  await Promise.all(
    shares.map((share) => titled(`Start the tests on ${share.host_id}`).startScheduledTests(run, share)),
  );
}
