import { execFile, spawnSync } from 'node:child_process';
import { promisify } from 'node:util';
import { messageOf } from '../../domain/format.ts';
import type { Download } from './source.ts';

const DONE_WITHIN_MS = 30 * 60_000;
const REPORT_EVERY_MS = 3000;

type Command = readonly [program: string, ...args: string[]];

export const firstInstalled = (commands: readonly Command[]): Command | undefined =>
  commands.find(([program, ...args]) => spawnSync(program, [...args, '--version']).status === 0);

interface RunOptions extends Pick<Download, 'report'> {
  name: string;
  env: NodeJS.ProcessEnv;
  signal?: AbortSignal;
}

function causeOf(error: { cause?: unknown; stderr?: string }): string {
  if (error.cause) return messageOf(error.cause);
  const lines = (error.stderr?.trim() || messageOf(error)).split('\n');
  return `${lines.find((line) => /error\b/i.test(line)) ?? lines.at(-1)}`.trim();
}

/** A package manager knows this machine's mirrors, proxy and certificates, which a plain download would not. */
export async function runPackageManager([program, ...args]: Command, options: RunOptions): Promise<void> {
  const { name, env, signal, report } = options;
  const startedAt = Date.now();
  const ticker = setInterval(
    () => report(`downloading with ${name}, ${Math.round((Date.now() - startedAt) / 1000)} s so far`),
    REPORT_EVERY_MS,
  );
  report(`downloading with ${name}`);
  await promisify(execFile)(program, args, { env, signal, timeout: DONE_WITHIN_MS, maxBuffer: 2 ** 26 })
    .catch((error) => Promise.reject(new Error(`${name} failed: ${causeOf(error)}`)))
    .finally(() => clearInterval(ticker));
}
