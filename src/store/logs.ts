import { now, type Sql } from './sql.ts';

export const MAX_LOG_LINES = 5000;
export const MAX_LINE_LENGTH = 400;
// The start of a log says what was confirmed and found, so it is the middle that gives way.
const KEPT_FIRST_LINES = 200;

export interface LogLine {
  /** Counts up from 1. There is a gap where a long log was cut. */
  line: number;
  created_at: string;
  text: string;
}

export function logQueries(sql: Sql) {
  return {
    append(jobId: number, text: string): void {
      sql.transaction(() => {
        let last =
          sql.get<{ line: number | null }>('SELECT max(line) AS line FROM logs WHERE job_id = ?', jobId)?.line ?? 0;
        for (const line of text.split('\n').filter((line) => line.trim() !== '')) {
          sql.run('INSERT INTO logs VALUES (?, ?, ?, ?)', jobId, ++last, now(), line.slice(0, MAX_LINE_LENGTH));
        }
        const cutThrough = last - MAX_LOG_LINES + KEPT_FIRST_LINES;
        sql.run('DELETE FROM logs WHERE job_id = ? AND line > ? AND line <= ?', jobId, KEPT_FIRST_LINES, cutThrough);
      });
    },
    read: (jobId: number, after = 0): LogLine[] =>
      sql.all('SELECT line, created_at, text FROM logs WHERE job_id = ? AND line > ? ORDER BY line', jobId, after),
  };
}
