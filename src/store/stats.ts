import type { Stats, Tally } from '../domain/job/stats.ts';
import type { Sql } from './sql.ts';

const DAY_MS = 24 * 3600 * 1000;
const BURNINS = `jobs WHERE kind = 'burnin'`;
const ENDED = ['passed', 'failed', 'unknown', 'cancelled']
  .map((state) => `count(*) FILTER (WHERE state = '${state}') AS ${state}`)
  .join(', ');
const TALLY = `count(*) AS total, count(*) FILTER (WHERE finished_at IS NULL) AS open, ${ENDED},
  round(100.0 * sum(state = 'passed') / nullif(sum(state IN ('passed', 'failed')), 0), 1) AS pass_rate`;

type Day = Stats['daily'][number];

export function statsQueries(sql: Sql) {
  const countBy = <Row>(column: 'failure_reason' | 'stage_name', state: 'failed' | 'unknown') =>
    sql.all<Row>(
      `SELECT ${column}, count(*) AS count FROM ${BURNINS} AND state = ? GROUP BY 1 ORDER BY count DESC, 1`,
      state,
    );

  function daily(days: number): Day[] {
    const today = Date.now();
    const dates = Array.from({ length: days }, (_, index) =>
      new Date(today - (days - 1 - index) * DAY_MS).toISOString().slice(0, 10),
    );
    const byDate = (column: 'created_at' | 'finished_at', counts: string) => {
      const query = `SELECT substr(${column}, 1, 10) AS date, ${counts} FROM ${BURNINS} AND ${column} >= ? GROUP BY 1`;
      return new Map(sql.all<Partial<Day>>(query, dates[0]).map((row) => [row.date, row]));
    };
    const [started, ended] = [byDate('created_at', 'count(*) AS started'), byDate('finished_at', ENDED)];
    const none = { started: 0, passed: 0, failed: 0, unknown: 0, cancelled: 0 };
    return dates.map((date) => ({ date, ...none, ...started.get(date), ...ended.get(date) }));
  }

  return (days: number): Stats => ({
    ...(sql.get(`SELECT ${TALLY} FROM ${BURNINS}`) as Tally),
    by_model: sql.all(`SELECT model, ${TALLY} FROM ${BURNINS} GROUP BY model ORDER BY total DESC, model`),
    duration_by_size: sql.all(
      `SELECT size_bytes, mode AS surface_mode, count(*) AS count,
         round(avg(seconds)) AS mean_seconds, round(min(seconds)) AS min_seconds, round(max(seconds)) AS max_seconds
       FROM (
         SELECT size_bytes, (julianday(finished_at) - julianday(started_at)) * 86400 AS seconds,
           (SELECT surface_mode FROM stages WHERE job_id = jobs.id AND stage_name = 'surface_validate') AS mode
         FROM ${BURNINS} AND state = 'passed' AND started_at IS NOT NULL AND resume_job IS NULL
       ) GROUP BY 1, 2 ORDER BY 1, 2`,
    ),
    failures_by_reason: countBy('failure_reason', 'failed'),
    failures_by_stage: countBy('stage_name', 'failed'),
    unknown_by_reason: countBy('failure_reason', 'unknown'),
    daily: daily(days),
  });
}
