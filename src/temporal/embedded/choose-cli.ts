import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { StartupError } from '../../process/startup-error.ts';
import { type Cli, cliError, type FetchOptions, fetchCli } from '../download/fetch.ts';
import { SOURCES } from '../download/pinned.ts';
import type { Source } from '../download/source.ts';
import { refuseOldVersion } from '../oldest-server.ts';
import { isRelease, minorOf } from '../versions.ts';
import { canOpen, type Writer, writerOf } from './written-by.ts';

const mismatch = (database: string, { server }: Writer, problem: string) =>
  new StartupError(
    `${database} was written by Temporal server ${server}, and ${problem}. Set TEMPORAL_CLI_PATH to a CLI with server ${server} or a later ${minorOf(server)}, or delete ${database}*: open jobs are then interrupted until you resume them.`,
  );

/** The CLI that TEMPORAL_CLI_PATH names, unless its server is too old for the app or can't open the database. */
export async function ownCli(path: string, database: string): Promise<Cli> {
  const { stdout } = await promisify(execFile)(path, ['--version']).catch((error) =>
    Promise.reject(cliError(path, error)),
  );
  const server = /\(server ([^\s,)]+)/i.exec(stdout)?.[1] ?? '';
  // Before it has made a database that no newer server could use.
  refuseOldVersion(
    `The Temporal server in ${path}`,
    server,
    'Set TEMPORAL_CLI_PATH to a newer CLI, or leave it empty for the pinned one.',
  );
  const writer = writerOf(database);
  // Without a record, this very CLI may have written it.
  if (writer?.isRecorded && isRelease(server) && !canOpen(server, writer)) {
    throw mismatch(database, writer, `server ${server} in ${path} can't open it`);
  }
  return { path, server };
}

/** A cached or fetched CLI that can open the database. */
export async function pinnedCli(database: string, options: FetchOptions, sources: Source[] = SOURCES): Promise<Cli> {
  const writer = writerOf(database);
  if (!writer) return fetchCli(sources, options);
  const able = sources.filter(({ server }) => canOpen(server, writer));
  if (able.length === 0) throw mismatch(database, writer, 'no CLI that the app can fetch opens it');
  return fetchCli(able, options);
}
