import type { ZodType } from 'zod';
import { type SmartReport, storedReportSchema } from '../domain/smart/report.ts';
import type { Sql } from './sql.ts';

/** A named value that is kept with a job, such as a checkpoint. */
export interface Fact<Value> {
  name: string;
  schema: ZodType<Value>;
  /** Written again and again, so it doesn't wait for the disk, and a power cut can lose its last few values. */
  frequent?: boolean;
}

export const smartBeforeFact: Fact<SmartReport> = { name: 'smart_before', schema: storedReportSchema };
/** The latest reading under the job, and so its last once the job has ended. */
export const smartAfterFact: Fact<SmartReport> = { name: 'smart_after', schema: storedReportSchema, frequent: true };

export function factQueries(sql: Sql) {
  return {
    get<Value>(jobId: number, { name, schema }: Fact<Value>): Value | undefined {
      const row = sql.get<{ value: string }>('SELECT value FROM job_facts WHERE job_id = ? AND name = ?', jobId, name);
      return row && schema.parse(JSON.parse(row.value));
    },
    set<Value>(jobId: number, { name, frequent }: Fact<Value>, value: Value): void {
      (frequent ? sql.run : sql.runDurably)(
        'INSERT INTO job_facts VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value WHERE value <> excluded.value',
        jobId,
        name,
        JSON.stringify(value),
      );
    },
  };
}
