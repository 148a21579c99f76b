import pLimit from 'p-limit';
import { blankAlert } from '../../domain/alerts/alert.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { BY_SCHEDULE } from '../../domain/job/schedule.ts';
import { hasSmartData } from '../../domain/smart/verdict.ts';
import { HostError } from '../../host/host-error.ts';
import type { StoredSchedule } from '../../store/schedules.ts';
import { now } from '../../store/sql.ts';
import { type Engine, pollMs } from '../dependencies.ts';
import { readSmart } from '../read-smart.ts';
import { selfTestOrder } from '../start/order.ts';
import { startJobs } from '../start/start.ts';
import { createSurvey, type Found } from '../start/survey.ts';

const PARALLEL_STARTS = 4;

/** One run of a schedule. */
export interface ScheduledRun {
  schedule_id: string;
  run_id: string;
}

/** The part of a run that is on one host, and waits for no other. Null stands for all its drives. */
export interface HostShare {
  host_id: string;
  drive_ids: string[] | null;
}

/** A schedule that was removed has none. */
export function beginRun({ store, hosts }: Engine, { schedule_id, run_id }: ScheduledRun): HostShare[] {
  const schedule = store.schedules.get(schedule_id);
  if (!schedule) return [];
  store.schedules.beginRun(schedule_id, run_id, now());
  if (!schedule.drive_ids) return hosts.inUse().map(({ id }) => ({ host_id: id, drive_ids: null }));
  const drives = schedule.drive_ids.flatMap((id) => store.drives.get(id) ?? []);
  return [...new Set(drives.map(({ host_id }) => host_id))].map((host_id) => ({
    host_id,
    drive_ids: drives.filter((drive) => drive.host_id === host_id).map(({ id }) => id),
  }));
}

/** Beyond what refuses any start. A drive that sleeps, or doesn't answer, is left to its job. */
async function objectToTest(engine: Engine, { host, drive, missingTool }: Found): Promise<string | null> {
  if (engine.store.jobs.openOn(drive.id)) return null;
  if (missingTool || !drive.identified) return null;
  const reading = await readSmart({ ...engine, host }, drive, { wake: false }).catch((error) => {
    if (!(error instanceof HostError)) throw error;
  });
  if (!reading || reading.asleep) return null;
  if (reading.report?.self_test_running) return 'It is busy with a self-test that the app did not start.';
  if (reading.report?.self_test_supported === false && hasSmartData(reading.report))
    return "It can't do self-tests, or this smartctl can't start them.";
  // One that has given data before, and now gives none, owes a result.
  return hasSmartData(engine.store.drives.get(drive.id)?.smart ?? null) ? null : 'It gives no SMART data.';
}

/** Opens a job for each drive, or records why not. It throws while it has to wait, as for its host, and is safe to repeat. */
export async function startShare(engine: Engine, run: ScheduledRun, { host_id, drive_ids }: HostShare): Promise<void> {
  const { store, hosts } = engine;
  const { schedule_id, run_id } = run;
  const isWanted = () => store.schedules.isLatestRun(schedule_id, run_id);
  if (!isWanted()) return;
  const { type } = store.schedules.get(schedule_id) as StoredSchedule;
  const order = { ...selfTestOrder(type, BY_SCHEDULE), schedule_id };
  const survey = createSurvey(engine, order.stages);

  function skip(drive_id: string, why: string): void {
    store.transaction(() => {
      if (!isWanted() || !store.schedules.markHandled(schedule_id, drive_id, why)) return;
      const message = `The scheduled ${type} self-test of ${drive_id} was skipped. ${why}`;
      store.audit.record('self_test_skipped', message, { operator: BY_SCHEDULE, drive_id });
    });
  }

  /** Once for the host, as all its drives have the one cause. */
  function alertOf(cause: string): void {
    const error_text = `A scheduled ${type} self-test could not start. ${cause}`;
    const alert = { ...blankAlert(`${run_id}-self_test_unknown-${host_id}`), host_id, error_text };
    store.alerts.raise({ ...alert, event: 'self_test_unknown', operator: BY_SCHEDULE, failure_reason: 'TOOL ERROR' });
  }

  async function start(drive_id: string): Promise<void> {
    if (!isWanted() || store.schedules.hasHandled(schedule_id, drive_id)) return;
    const host = await survey.hostOf(drive_id);
    const found = await survey.find(host?.settings.current().ssh_host ? host : undefined, drive_id);
    const objection = 'drive' in found ? await objectToTest(engine, found) : 'It is not attached.';
    if (objection) return skip(drive_id, objection);
    if (!isWanted()) return;
    await startJobs(engine, [drive_id], order, () => ({ drive_id, type, operator: BY_SCHEDULE }), survey).catch(
      (error) => {
        if (!(error instanceof Refusal) || error.kind === 'unavailable') throw error;
        const { reason = '', message } = error.drives[0] ?? { message: error.message };
        const open = store.jobs.openOn(drive_id);
        // Two schedules can fall together, as after a restart. A few minutes must not cost the month its long test.
        if (type === 'long' && open?.schedule_id && open.stages[0]?.stage_name === 'short_smart')
          throw new Refusal('unavailable', 'short_test_first', `${drive_id} has its short self-test first.`);
        if (reason === 'TOOL ERROR') alertOf(message);
        skip(drive_id, open ? `It is busy with job ${open.id}.` : message);
      },
    );
  }

  if (!drive_ids)
    await hosts
      .inUse()
      .find(({ id }) => id === host_id)
      ?.drives(pollMs(engine));
  const limit = pLimit(PARALLEL_STARTS);
  const results = await Promise.allSettled((drive_ids ?? store.drives.idsOn(host_id)).map((id) => limit(start, id)));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
