import type { Job, StageName } from '../domain/job/job.ts';
import type { SelfTestStage } from '../domain/smart/self-test-summary.ts';
import type { Sql } from './sql.ts';

/** An open job that has a long self-test yet to finish, on a drive of a pool. */
export interface PoolTest
  extends Pick<Job, 'id' | 'host_id' | 'devname' | 'state' | 'status_text' | 'started_at' | 'schedule_id'> {
  pool: string;
}

/** What the drive list and the queue need, at a cost that follows the drives in it and not the history. */
export function overviewQueries(sql: Sql) {
  return {
    /** Drives that are present, and absent ones with an open job or a failure since their last reset. */
    driveIds: (): string[] =>
      sql
        .all<{ id: string }>(
          `SELECT drive_id AS id FROM sightings
           UNION SELECT drive_id FROM jobs WHERE finished_at IS NULL
           UNION SELECT target_id FROM jobs WHERE finished_at IS NULL AND target_id IS NOT NULL
           UNION SELECT drive_id FROM jobs CROSS JOIN drives ON drives.id = drive_id
             WHERE state = 'failed' AND jobs.id > reset_through_job
           ORDER BY 1`,
        )
        .map(({ id }) => id),

    /** Oldest first. */
    poolTests: (): PoolTest[] =>
      sql.all(
        `SELECT jobs.id, jobs.host_id, devname, state, status_text, started_at, schedule_id, listing ->> 'pool' AS pool
         FROM jobs INDEXED BY open_jobs_by_host CROSS JOIN drives ON drives.id = drive_id
         WHERE jobs.finished_at IS NULL AND pool IS NOT NULL AND EXISTS (
           SELECT 1 FROM stages WHERE job_id = jobs.id AND stage_name = 'long_smart'
             AND (kind = 'self_test' OR stages.finished_at IS NULL)
         ) ORDER BY jobs.id`,
      ),

    newestStage: (driveId: string, stage: StageName, afterJob: number): SelfTestStage | undefined =>
      sql.get(
        `SELECT stages.state, stages.percent, failure_reason FROM jobs CROSS JOIN stages ON job_id = jobs.id
         WHERE drive_id = ? AND jobs.id > ? AND stages.stage_name = ? AND stages.started_at IS NOT NULL
         ORDER BY jobs.id DESC, position DESC LIMIT 1`,
        driveId,
        afterJob,
        stage,
      ),
  };
}
