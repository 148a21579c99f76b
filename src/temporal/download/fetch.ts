import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../domain/format.ts';
import { USER_FOLDERS } from '../../process/config.ts';
import { pathError, StartupError } from '../../process/startup-error.ts';
import type { Source } from './source.ts';

const CURE = 'Check the network, or install the Temporal CLI yourself and set TEMPORAL_CLI_PATH.';

function makeWorkFolder(cache: string): string {
  try {
    mkdirSync(cache, { recursive: true });
    return mkdtempSync(join(cache, 'fetching-'));
  } catch (error) {
    throw pathError('XDG_CACHE_HOME', cache, error);
  }
}

/** Only a whole file ever has the final name, even after a power cut or with two fetching at once. */
function install(file: string, target: string): void {
  chmodSync(file, 0o755);
  const descriptor = openSync(file, 'r');
  fsyncSync(descriptor);
  closeSync(descriptor);
  renameSync(file, target);
}

export interface FetchOptions {
  report(line: string): void;
  cache?: string;
}

export interface Cli extends Pick<Source, 'server' | 'caution'> {
  path: string;
}

/** The first of the sources that is in the user's cache already, or else the first that can be fetched into it. */
export async function fetchCli(sources: Source[], { report, cache = USER_FOLDERS.cache }: FetchOptions): Promise<Cli> {
  const cliOf = ({ file, server, caution }: Source) => ({ path: join(cache, file), server, caution });
  const cached = sources.map(cliOf).find(({ path }) => existsSync(path));
  if (cached) return cached;
  const failures: string[] = [];
  for (const source of sources) {
    const folder = makeWorkFolder(cache);
    const removeFolder = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    process.once('exit', removeFolder);
    try {
      report(`Fetching the Temporal CLI into ${cache}, from ${source.title}. This happens once.`);
      const program = await source.download({ folder, report: (progress) => report(`Temporal CLI: ${progress}`) });
      install(program, join(cache, source.file));
      return cliOf(source);
    } catch (error) {
      const failure = `${source.title} (${messageOf(error)})`;
      report(`Can't use ${failure}.`);
      failures.push(failure);
    } finally {
      process.off('exit', removeFolder);
      removeFolder();
    }
  }
  throw new StartupError(`Can't fetch the Temporal CLI from ${failures.join(', or from ')}. ${CURE}`);
}

export const cliError = (cli: string, error: unknown): StartupError =>
  new StartupError(
    `Can't run the Temporal CLI ${cli} (${messageOf(error).split('\n')[0]}). Set TEMPORAL_CLI_PATH to one that runs, or leave it empty for the pinned one.`,
  );
