import { ApplicationFailure, activityInfo } from '@temporalio/activity';
import { ApplicationFailureCategory } from '@temporalio/common';
import type { Engine } from '../jobs/dependencies.ts';

/** The type of the failure of an activity whose run has no job in this app's database. */
export const NO_JOB = 'TERMINATED';

const anotherApps = () =>
  ApplicationFailure.create({
    message: 'An app with other data took this task, and left it. Give each app a task queue of its own.',
    type: 'AnotherApp',
    category: ApplicationFailureCategory.BENIGN,
    nextRetryDelay: '1 second',
  });

/** Hands the task of another app's workflow back to Temporal, with nothing done, so that its own app gets it. */
export function onlyForOwnRuns(
  { workflows, tenancy }: Pick<Engine, 'workflows' | 'tenancy'>,
  activities: Record<string, (...values: never[]) => Promise<unknown>>,
): typeof activities {
  if (tenancy.ownsServer) return activities;
  const guarded = Object.entries(activities).map(([name, activity]) => [
    name,
    async (...values: never[]) => {
      const execution = activityInfo().workflowExecution;
      const run = execution && (await workflows.describe(execution.workflowId, execution.runId));
      const owner = run ? tenancy.ownerOf(run) : 'other';
      if (owner === 'other') throw anotherApps();
      return activity(...values).catch((error) => {
        const mayBeAnothers = owner === 'unmarked' && error instanceof ApplicationFailure && error.type === NO_JOB;
        throw mayBeAnothers ? anotherApps() : error;
      });
    },
  ]);
  return Object.fromEntries(guarded);
}
