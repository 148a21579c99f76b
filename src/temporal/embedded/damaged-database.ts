import { existsSync, renameSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { codeOf } from '../../process/startup-error.ts';

function isDamaged(path: string): boolean {
  let database: Sqlite.Database | undefined;
  try {
    database = new Sqlite(path, { fileMustExist: true });
    // The server fills a new file only once, and the namespace comes last: without it, that was cut short.
    const isSetUp = database.prepare("SELECT 1 FROM namespaces WHERE name = 'default'").get() !== undefined;
    return !isSetUp || database.pragma('quick_check(1)', { simple: true }) !== 'ok';
  } catch (error) {
    // A full disk or a missing permission says nothing of the file.
    return /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error)) || /no such table: namespaces/.test(String(error));
  } finally {
    database?.close();
  }
}

/** Moves a file that the server can't use out of its way, and returns where to. */
export function setAsideIfDamaged(path: string): string | undefined {
  if (!existsSync(path) || !isDamaged(path)) return undefined;
  const kept = `${path}.damaged-${new Date().toISOString().replaceAll(':', '-')}`;
  for (const suffix of ['-wal', '-shm', '-journal', '']) {
    if (existsSync(path + suffix)) renameSync(path + suffix, kept + suffix);
  }
  return kept;
}
