import { chmodSync, closeSync, existsSync, fdatasyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { MIGRATIONS } from './migrations.ts';

export type Database = Sqlite.Database;

/** The file is sound, but not one that this version may change. The message has the cure. */
export class ForeignDatabaseError extends Error {}

/** Such as a full disk. It is no fault of a host, of Temporal or of a drive. */
export const isStoreError = (error: unknown): boolean => error instanceof Error && error.name === 'SqliteError';

const OWNER_ONLY = 0o600;

function syncFile(path: string): void {
  const descriptor = openSync(path, 'r+');
  try {
    fdatasyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Commits reach the disk at SQLite's leisure, so progress costs no wait. This makes all so far outlast a power cut. */
export function flush(database: Database): void {
  if (!database.memory) syncFile(`${database.name}-wal`);
}

const versionOf = (database: Database) => Number(database.pragma('user_version', { simple: true }));

function refuseForeign(path: string, latest: number): void {
  // Closing a writable connection would fold a log that was left behind into the file.
  const database = new Sqlite(path, { readonly: existsSync(`${path}-wal`) });
  try {
    const version = versionOf(database);
    if (version > latest) {
      throw new ForeignDatabaseError(
        `${path} is from a newer version of drive-burnin (schema ${version}; this one knows ${latest}) and was left untouched. Upgrade, or restore a backup from this version.`,
      );
    }
    if (version === 0 && database.prepare('SELECT 1 FROM sqlite_schema').get()) {
      throw new ForeignDatabaseError(`${path} is another program's database. Set DB_PATH to a file of its own.`);
    }
  } finally {
    database.close();
  }
}

function backUp(database: Database, target: string): void {
  const partial = `${target}.partial`;
  try {
    writeFileSync(partial, '', { mode: OWNER_ONLY });
    database.prepare('VACUUM INTO ?').run(partial);
    syncFile(partial);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

function migrate(database: Database, migrations: readonly string[]): void {
  const applied = versionOf(database);
  if (applied === migrations.length) return;
  if (applied > 0) backUp(database, `${database.name}.v${applied}.backup`);
  // All or none: after a failed upgrade the version before it still opens the file.
  database.transaction(() => {
    for (const migration of migrations.slice(applied)) database.exec(migration);
    database.pragma(`user_version = ${migrations.length}`);
  })();
}

function prepareFile(path: string, latest: number): void {
  if (existsSync(path)) refuseForeign(path, latest);
  else writeFileSync(path, '', { mode: OWNER_ONLY, flag: 'a' });
  // It holds the saved secrets, and a restored copy may have come with any mode.
  for (const file of [path, `${path}-wal`, `${path}-shm`].filter(existsSync)) chmodSync(file, OWNER_ONLY);
}

export function openDatabase(path: string, migrations = MIGRATIONS): Database {
  if (path !== ':memory:') prepareFile(path, migrations.length);
  const database = new Sqlite(path);
  try {
    database.pragma('journal_mode = WAL');
    database.pragma('synchronous = NORMAL');
    database.pragma('foreign_keys = ON');
    migrate(database, migrations);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
