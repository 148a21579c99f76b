import { ApplicationFailure } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import { z } from 'zod';
import { Refusal } from '../domain/job/refusal.ts';
import { HostError } from '../host/host-error.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { beginRun, type HostShare, type ScheduledRun, startShare } from '../jobs/schedules/run.ts';
import { withHeartbeats } from './heartbeat.ts';

const inputSchema = z.strictObject({ schedule_id: z.string() });

export function createScheduleActivities(engine: Engine) {
  return {
    async beginScheduledRun(input: unknown, run_id: string): Promise<{ run: ScheduledRun; shares: HostShare[] }> {
      const { data } = inputSchema.safeParse(input);
      if (!data)
        throw ApplicationFailure.nonRetryable('The input must be {"schedule_id": "self-test-..."}.', 'BAD INPUT');
      const run = { ...data, run_id };
      return { run, shares: beginRun(engine, run) };
    },

    startScheduledTests: (run: ScheduledRun, share: HostShare): Promise<void> =>
      withHeartbeats(() => startShare(engine, run, share)).catch((error) => {
        if (!(error instanceof HostError || error instanceof Refusal)) throw error;
        // The host watch tells of an outage. Each try here need not.
        throw ApplicationFailure.create({ message: error.message, category: ApplicationFailureCategory.BENIGN });
      }),
  };
}
export type ScheduleActivities = ReturnType<typeof createScheduleActivities>;
