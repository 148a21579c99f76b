import type { Sql } from './sql.ts';

/** Ended jobs that may still have a scan or a self-test running on the host. */
export function leftoverQueries(sql: Sql) {
  return {
    add: (jobId: number) => sql.run('INSERT OR IGNORE INTO leftovers VALUES (?)', jobId),
    remove: (jobId: number) => sql.run('DELETE FROM leftovers WHERE job_id = ?', jobId),
    list: (): number[] => sql.all<{ job_id: number }>('SELECT job_id FROM leftovers').map(({ job_id }) => job_id),
  };
}
