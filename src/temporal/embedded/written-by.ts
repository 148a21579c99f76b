import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { codeOf, isStorageFault, pathError } from '../../process/startup-error.ts';
import { isOlder, isRelease, minorOf } from '../versions.ts';

/** drive-burnin 0.1.0 kept no record, and this was its server. */
const UNRECORDED = '1.32.0';

/**
 * The single-file server never migrates its tables. They are the same from this version to the pinned one, so check
 * them before pinning another. On older tables a newer server starts, and then fails at calls such as a Schedule's.
 */
const SAME_TABLES_SINCE = '1.31.0';

const recordOf = (database: string) => `${database}.version`;

export interface Writer {
  server: string;
  isRecorded: boolean;
}

function readRecord(database: string): string {
  try {
    return readFileSync(recordOf(database), 'utf8').trim();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return '';
    throw pathError('DATA_DIR', recordOf(database), error);
  }
}

/** The newest server that has run on the database, if there is a database. */
export function writerOf(database: string): Writer | undefined {
  if (!existsSync(database)) return undefined;
  const server = readRecord(database);
  return isRelease(server) ? { server, isRecorded: true } : { server: UNRECORDED, isRecorded: false };
}

export const canOpen = (server: string, writer: Writer): boolean =>
  !isOlder(server, writer.server) &&
  (minorOf(server) === minorOf(writer.server) || !isOlder(writer.server, SAME_TABLES_SINCE));

/** Before the server starts, so that no crash leaves a database that is newer than its record. */
export function recordWriter(database: string, server: string): void {
  const record = recordOf(database);
  const writer = writerOf(database);
  if (!writer) rmSync(record, { force: true });
  if (!isRelease(server) || (writer && !isOlder(writer.server, server))) return;
  try {
    writeFileSync(`${record}.new`, `${server}\n`, { mode: 0o600, flush: true });
    renameSync(`${record}.new`, record);
  } catch (error) {
    // A full disk is no reason to go without a server, and the next start writes the record.
    if (!isStorageFault(error)) throw pathError('DATA_DIR', record, error);
  }
}
