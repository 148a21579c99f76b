import type { Job } from '../domain/job/job.ts';
import type { Schedule, ScheduleOrder, Skip } from '../domain/job/schedule.ts';
import type { Sql } from './sql.ts';

export type StoredSchedule = ScheduleOrder & Pick<Schedule, 'id'>;

type Row = Omit<StoredSchedule, 'drive_ids'> & { drive_ids: string };

export function scheduleQueries(sql: Sql) {
  const many = (where: string, ...values: unknown[]): StoredSchedule[] =>
    sql
      .all<Row>(`SELECT id, type, cron, drive_ids FROM schedules WHERE ${where} ORDER BY rowid`, ...values)
      .map((row) => ({ ...row, drive_ids: JSON.parse(row.drive_ids) }));

  return {
    /** As they were added. */
    list: () => many('NOT removed'),
    get: (id: string): StoredSchedule | undefined => many('NOT removed AND id = ?', id)[0],
    save: ({ id, type, cron, drive_ids }: StoredSchedule) =>
      sql.runDurably(
        `INSERT INTO schedules (id, type, cron, drive_ids) VALUES (:id, :type, :cron, :drive_ids)
         ON CONFLICT DO UPDATE SET type = :type, cron = :cron, drive_ids = :drive_ids`,
        { id, type, cron, drive_ids: JSON.stringify(drive_ids) },
      ),

    /** Its row stays until Temporal, which may be away, has been told. */
    remove: (id: string) => sql.runDurably('UPDATE schedules SET removed = 1 WHERE id = ?', id),
    removedIds: (): string[] => many('removed').map(({ id }) => id),
    forget: (id: string) => sql.run('DELETE FROM schedules WHERE id = ?', id),

    /** Only the latest run is kept. The jobs and the audit log have the others. */
    beginRun: (id: string, runId: string, at: string): void =>
      sql.transaction(() => {
        const text = 'UPDATE schedules SET run_id = :runId, run_at = :at WHERE id = :id AND run_id IS NOT :runId';
        if (sql.run(text, { id, runId, at })) sql.run('DELETE FROM scheduled_drives WHERE schedule_id = ?', id);
      }),
    isLatestRun: (id: string, runId: string): boolean =>
      many('NOT removed AND id = ? AND run_id = ?', id, runId).length > 0,
    hasHandled: (id: string, driveId: string): boolean =>
      sql.get('SELECT 1 FROM scheduled_drives WHERE schedule_id = ? AND drive_id = ?', id, driveId) !== undefined,
    /** `skipped` is why, or null if its test was started. */
    markHandled: (id: string, driveId: string, skipped: string | null) =>
      sql.run(
        'INSERT OR IGNORE INTO scheduled_drives SELECT id, ?, ? FROM schedules WHERE id = ?',
        driveId,
        skipped,
        id,
      ),

    /**
     * Years of weekly tests would outweigh the history, which has their heat and counters too. So of a drive's scheduled
     * passes of one type, only the latest keeps its samples and its SMART report.
     */
    lightenBefore({ id, drive_id, stages }: Job): void {
      const earlier = sql.get<{ id: number }>(
        `SELECT id FROM jobs INDEXED BY jobs_of_any_kind_by_drive CROSS JOIN stages ON job_id = id
         WHERE drive_id = ? AND id < ? AND schedule_id IS NOT NULL AND jobs.state = 'passed' AND stages.stage_name = ?
         ORDER BY id DESC LIMIT 1`,
        drive_id,
        id,
        stages[0]?.stage_name,
      );
      if (!earlier) return;
      sql.run('DELETE FROM samples WHERE job_id = ?', earlier.id);
      sql.run("DELETE FROM job_facts WHERE job_id = ? AND name <> 'ending'", earlier.id);
    },

    lastRun(id: string): Schedule['last_run'] {
      const at = sql.get<{ at: string | null }>('SELECT run_at AS at FROM schedules WHERE id = ?', id)?.at;
      if (!at) return null;
      const handled = sql.all<{ drive_id: string; message: string | null }>(
        'SELECT drive_id, skipped AS message FROM scheduled_drives WHERE schedule_id = ? ORDER BY drive_id',
        id,
      );
      const skipped = handled.filter((each): each is Skip => each.message !== null);
      return { at, started: handled.length - skipped.length, skipped };
    },
  };
}
