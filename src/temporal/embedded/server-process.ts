import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Logger } from 'pino';
import { SEARCH_ATTRIBUTES } from '../../domain/job/workflow-contract.ts';
import type { Settings } from '../../domain/settings/settings.ts';
import { LOOPBACK } from '../../process/ports.ts';
import { StartupError } from '../../process/startup-error.ts';
import { cliError } from '../download/fetch.ts';
import { forgetServer, rememberServer, serverCommand } from './leftover.ts';

/**
 * The server has a process group of its own, so that Ctrl-C reaches the app alone and the worker can stop first.
 * Beside it a shell waits on a pipe from the app, and ends the group when that closes: even kill -9 leaves no server.
 */
const LIFELINE = 'umask 077; exec 3<&0; (read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';

const READY_WITHIN_MS = 120_000;
const STOPPED_WITHIN_MS = 3000;

/** One worker and one queue need no partitions, and tasks that lie in a partition that nobody polls come late. */
const TUNING = ['matching.numTaskqueueReadPartitions=1', 'matching.numTaskqueueWritePartitions=1'];

export async function serverArguments(cli: string, database: string, settings: Settings): Promise<string[]> {
  const { stdout: help } = await promisify(execFile)(cli, ['server', 'start-dev', '--help']).catch((error) =>
    Promise.reject(cliError(cli, error)),
  );
  if (!help.includes('--db-filename')) throw cliError(cli, 'it has no "server start-dev"');
  return [
    ...serverCommand(database),
    ...['--ip', LOOPBACK, '--port', `${settings.temporal_port}`, '--ui-port', `${settings.temporal_ui_port}`],
    ...['--namespace', settings.temporal_namespace, '--log-level', 'error'],
    // A CLI from TEMPORAL_CLI_PATH can be older than this flag.
    ...['--ui-disable-news-fetch'].filter((flag) => help.includes(flag)),
    ...Object.values(SEARCH_ATTRIBUTES).flatMap((name) => ['--search-attribute', `${name}=Keyword`]),
    ...TUNING.flatMap((value) => ['--dynamic-config-value', value]),
  ];
}

interface ServerOptions {
  cli: string;
  args: string[];
  database: string;
  log: Logger;
}

export function spawnServer({ cli, args, database, log }: ServerOptions) {
  const { PATH, HOME, TMPDIR, GOMEMLIMIT = '160MiB' } = process.env;
  // Nothing else is inherited: the app's environment holds secrets.
  const child = spawn('/bin/sh', ['-c', LIFELINE, 'sh', cli, ...args], {
    detached: true,
    env: { PATH, HOME, TMPDIR, GOMEMLIMIT },
  });
  rememberServer(database, child.pid);
  let lastWords = '';
  createInterface(child.stderr).on('line', (line) => {
    lastWords = line.trim().slice(0, 300) || lastWords;
    log.debug(`Temporal: ${line}`);
  });
  child.stdin.on('error', () => {});
  child.on('exit', () => child.stdin.destroy());
  const ended = once(child, 'close').then(
    ([code, signal]) => (signal ? `it got ${signal}` : lastWords || `it exited with ${code}`),
    String,
  );
  // It prints its addresses once it answers on them.
  const announced = new Promise<void>((resolve) => {
    createInterface(child.stdout).on('line', (line) => /Server:\s/.test(line) && resolve());
  });

  return {
    /** Resolves with the cause. */
    ended,
    async ready(): Promise<void> {
      const late = sleep(READY_WITHIN_MS, "it didn't answer in time", { ref: false });
      const cause = await Promise.race([announced, ended, late]);
      if (cause === undefined) return;
      child.kill('SIGKILL');
      throw new StartupError(
        `The embedded Temporal server didn't start: ${cause}. Check the free space and the permissions at ${database}, or move that file away.`,
      );
    },
    async stop(): Promise<void> {
      child.kill('SIGTERM');
      const impatience = setTimeout(() => child.kill('SIGKILL'), STOPPED_WITHIN_MS);
      await ended;
      clearTimeout(impatience);
      forgetServer(database);
    },
  };
}
