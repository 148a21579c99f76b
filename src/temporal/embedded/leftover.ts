import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const pidFileOf = (database: string) => `${database}.pid`;
const GONE_WITHIN_MS = 10_000;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

const commandLineOf = (pid: number): string =>
  process.platform === 'linux'
    ? readOrEmpty(`/proc/${pid}/cmdline`).replaceAll('\0', ' ')
    : (spawnSync('ps', ['-ww', '-o', 'args=', '-p', `${pid}`], { encoding: 'utf8' }).stdout ?? '');

/** The start of the server's arguments, by which it is known again. */
export const serverCommand = (database: string): string[] => ['server', 'start-dev', '--db-filename', database];

export function rememberServer(database: string, pid: number | undefined): void {
  try {
    writeFileSync(pidFileOf(database), `${pid}\n`, { mode: 0o600 });
  } catch {
    // A full disk is no reason to go without a server, which ends with the app anyway.
  }
}

export const forgetServer = (database: string): void => rmSync(pidFileOf(database), { force: true });

/** A process id is soon reused, so the process must also be a server on this very database. The caller holds the lock. */
export async function endLeftoverServer(database: string): Promise<void> {
  const pid = Number(readOrEmpty(pidFileOf(database)));
  const isOurs = () =>
    Number.isInteger(pid) && pid > 1 && commandLineOf(pid).includes(` ${serverCommand(database).join(' ')} `);
  if (!isOurs()) return;
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It ended by itself, or it is another user's and the check of the ports will say so.
    return;
  }
  const deadline = Date.now() + GONE_WITHIN_MS;
  do await sleep(200);
  while (isOurs() && Date.now() < deadline);
}
