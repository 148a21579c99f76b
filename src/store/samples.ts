import { now, type Sql } from './sql.ts';

export const MAX_SAMPLES = 1000;

export interface Sample {
  at: string;
  temperature_c: number;
}

export function sampleQueries(sql: Sql) {
  const read = (jobId: number): Sample[] =>
    sql.all('SELECT at, temperature_c FROM samples WHERE job_id = ? ORDER BY at', jobId);

  /** Keeps the hottest sample of each equal stretch of time, so that no peak is lost. */
  function thin(jobId: number): void {
    const samples = read(jobId);
    const times = samples.map(({ at }) => Date.parse(at));
    const start = Math.min(...times);
    const stretch = (Math.max(...times) - start + 1) / (MAX_SAMPLES / 2);
    const hottest = new Map<number, Sample>();
    for (const sample of samples) {
      const index = Math.floor((Date.parse(sample.at) - start) / stretch);
      if (sample.temperature_c > (hottest.get(index)?.temperature_c ?? Number.NEGATIVE_INFINITY))
        hottest.set(index, sample);
    }
    const kept = JSON.stringify([...hottest.values()].map(({ at }) => at));
    sql.run('DELETE FROM samples WHERE job_id = ? AND at NOT IN (SELECT value FROM json_each(?))', jobId, kept);
  }

  return {
    read,
    add(jobId: number, temperature: number, at = now()): void {
      sql.run('INSERT OR IGNORE INTO samples VALUES (?, ?, ?)', jobId, at, temperature);
      const count =
        sql.get<{ count: number }>('SELECT count(*) AS count FROM samples WHERE job_id = ?', jobId)?.count ?? 0;
      if (count > MAX_SAMPLES) thin(jobId);
    },
  };
}
