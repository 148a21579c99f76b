import { DAYS_OF_WEEK, MONTHS, type ScheduleDescription, type ScheduleOptions } from '@temporalio/client';
import { calendarsOf } from '../domain/job/cron.ts';
import type { Timetable } from '../jobs/schedules/control.ts';
import type { StoredSchedule } from '../store/schedules.ts';
import { describeSchedule, dropSchedule, keepSchedule, localTimeZone } from './keep-schedule.ts';
import { createTemporalErrand, type ErrandDependencies } from './temporal-errand.ts';

const ANSWER_MS = 3000;

/** Keeps a Temporal Schedule for each schedule of self-tests in the store, which has the last word. */
export function createTimetable({ store, settings, client, tenancy, log }: ErrandDependencies) {
  const taskQueue = settings.current().temporal_task_queue;
  /** All that Temporal knows of one. Its run looks the rest up. */
  const timingOf = ({ cron }: StoredSchedule) => `${cron} in ${localTimeZone()} on ${taskQueue}`;
  const isCurrent = (schedule: StoredSchedule, { action }: ScheduleDescription) =>
    action.memo?.drive_burnin_timing === timingOf(schedule);

  function optionsOf(schedule: StoredSchedule): ScheduleOptions {
    const calendars = calendarsOf(schedule.cron).map(({ month, dayOfWeek, ...rest }) => ({
      ...rest,
      month: MONTHS.filter((_, index) => month.includes(index + 1)),
      dayOfWeek: DAYS_OF_WEEK.filter((_, index) => dayOfWeek.includes(index)),
    }));
    const memo = { ...tenancy.memo, drive_burnin_timing: timingOf(schedule) };
    const args = [{ schedule_id: schedule.id }];
    return {
      scheduleId: schedule.id,
      spec: { calendars, timezone: localTimeZone() },
      action: { type: 'startWorkflow', workflowType: 'scheduledSelfTests', taskQueue, args, memo },
      // Of the runs that were missed, or that still wait for a host, only the latest is left.
      policies: { catchupWindow: '366 days', overlap: 'TERMINATE_OTHER' },
    };
  }

  async function work(): Promise<void> {
    for (const id of store.schedules.removedIds()) {
      await dropSchedule(client, id);
      store.schedules.forget(id);
    }
    for (const schedule of store.schedules.list()) {
      await tenancy.claim();
      await keepSchedule(client, optionsOf(schedule), (existing) => isCurrent(schedule, existing));
    }
  }
  const errand = createTemporalErrand({ client, log, purpose: 'schedule the self-tests', work });

  const timetable: Timetable = {
    catchUp: errand.request,
    timeZone: localTimeZone,
    async nextRun(schedule) {
      const asked = client.withDeadline(Date.now() + ANSWER_MS, () => describeSchedule(client, schedule.id));
      const existing = await asked.catch(() => undefined);
      if (existing && isCurrent(schedule, existing))
        return existing.state.paused ? null : (existing.info.nextActionTimes[0]?.toISOString() ?? null);
      void errand.request();
      return null;
    },
  };
  return { ...timetable, start: errand.request, stop: errand.stop };
}
