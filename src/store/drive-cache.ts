import type { Database } from './database.ts';

const OF_ITS_JOB = 'forget_drive(drive_id), forget_drive(target_id) FROM jobs WHERE id = NEW.job_id';
/** No row of these is ever deleted. */
const FORGETTING = {
  drives: 'forget_drive(NEW.id)',
  jobs: 'forget_drive(NEW.drive_id), forget_drive(NEW.target_id)',
  stages: OF_ITS_JOB,
  warnings: OF_ITS_JOB,
  bad_blocks: OF_ITS_JOB,
};

/**
 * Keeps what was worked out from a drive's rows in those tables, until one of them is written. SQLite itself tells of
 * that, so no writer has to remember to. Call the result once for each round of reading.
 */
export function createDriveCache<Value>(database: Database) {
  const kept = new Map<string, Value>();
  const dataVersion = database.prepare('PRAGMA data_version').pluck();
  let version: unknown;

  database.function('forget_drive', (id) => Number(kept.delete(`${id}`)));
  for (const [table, forget] of Object.entries(FORGETTING)) {
    for (const write of ['INSERT', 'UPDATE']) {
      database.exec(
        `CREATE TEMP TRIGGER forget_on_${write}_${table} AFTER ${write} ON main.${table} BEGIN SELECT ${forget}; END`,
      );
    }
  }

  return (workOut: (id: string) => Value): ((id: string) => Value) => {
    // What a transaction reads may yet be rolled back.
    if (database.inTransaction) return workOut;
    // Another connection's writes set off no trigger here.
    if (version !== dataVersion.get()) kept.clear();
    version = dataVersion.get();
    return (id) => {
      const value = kept.get(id) ?? workOut(id);
      kept.set(id, value);
      return value;
    };
  };
}
