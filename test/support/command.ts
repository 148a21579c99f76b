import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Variables } from '../../src/process/config.ts';
import { inPackage } from '../../src/process/package.ts';

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
const { TEST_BUILD } = process.env;

/** The build that the global set-up has made. A script that runs outside vitest has none, and takes the source. */
export const BURNIN = TEST_BUILD
  ? [process.execPath, join(TEST_BUILD, 'dist/cli/main.js')]
  : [process.execPath, '--import', TSX, inPackage('src/cli/main.ts')];

export interface CommandOptions {
  /** Where it looks for .env. */
  cwd: string;
  env?: Variables;
  /** What stands for `burnin`. */
  program?: string[];
}

/** Runs `burnin` as a shell would, in a process group of its own, and with none of the developer's settings. */
export function spawnBurnin(args: string[], { cwd, env, program: [file = '', ...before] = BURNIN }: CommandOptions) {
  const { PATH, HOME, TMPDIR, XDG_CACHE_HOME, TEMPORAL_CLI_PATH } = process.env;
  const child = spawn(file, [...before, ...args], {
    cwd,
    env: { PATH, HOME, TMPDIR, XDG_CACHE_HOME, TEMPORAL_CLI_PATH, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const said = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      said[name] += text;
    });
  }
  const killAtExit = () => child.kill('SIGKILL');
  process.once('exit', killAtExit);
  const ended = once(child, 'close').then(([code]) => {
    process.off('exit', killAtExit);
    return { code: code as number | null, ...said };
  });
  return {
    pid: child.pid as number,
    ended,
    output: () => said.stdout + said.stderr,
    isRunning: () => child.exitCode === null && child.signalCode === null,
  };
}

export const runBurnin = (args: string[], options: CommandOptions) => spawnBurnin(args, options).ended;
