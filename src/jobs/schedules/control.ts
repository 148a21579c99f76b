import { randomUUID } from 'node:crypto';
import { counted } from '../../domain/format.ts';
import type { Control } from '../../domain/job/control.ts';
import { cronInWords } from '../../domain/job/cron.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { MAX_SCHEDULES, type Schedule, type ScheduleControl } from '../../domain/job/schedule.ts';
import { waitAtMost } from '../../host/wait-at-most.ts';
import type { StoredSchedule } from '../../store/schedules.ts';
import type { Store } from '../../store/store.ts';

// A change holds while Temporal is away, and reaches it later.
const TEMPORAL_PATIENCE_MS = 5000;

/** Temporal's side of the schedules. */
export interface Timetable {
  /** Settles once Temporal has what the store has. */
  catchUp(): Promise<void>;
  timeZone(): string;
  nextRun(schedule: StoredSchedule): Promise<string | null>;
}

const inWords = ({ id, type, cron, drive_ids }: StoredSchedule) =>
  `${id}, a ${type} self-test of ${drive_ids ? counted(drive_ids.length, 'drive') : 'every drive'}. ${cronInWords(cron)}.`;

export function createScheduleControl(store: Store, control: Control, timetable: Timetable): ScheduleControl {
  const tellTemporal = () => waitAtMost(TEMPORAL_PATIENCE_MS, timetable.catchUp());

  function require(id: string): StoredSchedule {
    const schedule = store.schedules.get(id);
    if (schedule) return schedule;
    throw new Refusal('not_found', 'no_such_schedule', `There is no schedule ${id}. GET /api/v1/schedules lists them.`);
  }

  const view = async (schedule: StoredSchedule): Promise<Schedule> => ({
    ...schedule,
    description: cronInWords(schedule.cron),
    time_zone: timetable.timeZone(),
    last_run: store.schedules.lastRun(schedule.id),
    next_run_at: await timetable.nextRun(schedule),
  });

  /** A device name can lead to another drive next week, so each name is looked up now. */
  const idsOf = (names: string[] | null) =>
    names?.length ? [...new Set(names.map((name) => store.drives.require(name).id))] : null;

  async function save(schedule: StoredSchedule, verb: 'added' | 'changed', operator: string): Promise<Schedule> {
    store.transaction(() => {
      store.schedules.save(schedule);
      store.audit.record(`schedule_${verb}`, `A schedule was ${verb}: ${inWords(schedule)}`, { operator });
    });
    await tellTemporal();
    return view(schedule);
  }

  return {
    list: () => Promise.all(store.schedules.list().map(view)),
    get: async (id) => view(require(id)),

    async add({ type, cron, drive_ids }, operator) {
      if (store.schedules.list().length >= MAX_SCHEDULES) {
        const message = `There can be at most ${MAX_SCHEDULES} schedules. Remove one, or let one name several drives.`;
        throw new Refusal('conflict', 'too_many_schedules', message);
      }
      // Two apps can share a namespace.
      const id = `self-test-${randomUUID().slice(0, 8)}`;
      return save({ id, type, cron, drive_ids: idsOf(drive_ids) }, 'added', operator);
    },

    async change(id, changes, operator) {
      const before = require(id);
      const { type = before.type, cron = before.cron, drive_ids = before.drive_ids } = changes;
      const after = { id, type, cron, drive_ids: idsOf(drive_ids) };
      return JSON.stringify(after) === JSON.stringify(before) ? view(before) : save(after, 'changed', operator);
    },

    async remove(id, operator) {
      const was = await view(require(id));
      store.transaction(() => {
        store.schedules.remove(require(id).id);
        store.audit.record('schedule_removed', `A schedule was removed: ${inWords(was)}`, { operator });
      });
      const waiting = store.jobs.openInBrief().filter((job) => job.schedule_id === id && !job.started_at);
      // One that has ended meanwhile needs no cancel.
      await Promise.allSettled([tellTemporal(), ...waiting.map((job) => control.cancel(job.id, operator))]);
      return was;
    },
  };
}
