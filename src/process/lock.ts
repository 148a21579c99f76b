import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import type { Settings } from '../domain/settings/settings.ts';
import { codeOf, pathError, StartupError } from './startup-error.ts';

/** The operating system holds SQLite's lock, so it ends with the process, however that ends. */
function lock(setting: string, place: string, file: string): Sqlite.Database {
  let database: Sqlite.Database | undefined;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    // The short wait covers a copy that was killed a moment ago.
    database = new Sqlite(file, { timeout: 500 });
    return database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  } catch (error) {
    database?.close();
    if (codeOf(error) !== 'SQLITE_BUSY') throw pathError(setting, place, error);
    throw new StartupError(
      `Another copy is already running on ${place}. Stop it, or give this one another ${setting}.`,
    );
  }
}

/** Keeps a second copy away from the data folder and the database. Returns the function that lets go. */
export function lockData({ data_dir, db_path }: Pick<Settings, 'data_dir' | 'db_path'>): () => void {
  const folder = lock('DATA_DIR', data_dir, join(data_dir, 'burnin.lock'));
  try {
    const database = lock('DB_PATH', db_path, `${db_path}.lock`);
    return () => {
      database.close();
      folder.close();
    };
  } catch (error) {
    folder.close();
    throw error;
  }
}
