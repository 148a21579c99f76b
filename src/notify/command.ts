import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isSecret } from '../domain/settings/settings.ts';
import { DeliveryError } from './delivery-error.ts';
import { type Limits, timeLimit } from './time-limit.ts';

const TIME_LIMIT_SECONDS = 30;
// The text travels in the environment, as an argument would show in every user's process list.
const LAUNCHER = 'eval "unset ALERT_COMMAND; $ALERT_COMMAND"';
const CURES: Record<number, string> = {
  126: 'It is not executable.',
  127: 'It was not found: give its full path.',
};

// The Temporal SDK reads its API key, TLS key and gRPC headers from variables of its own.
const isPrivate = (name: string) => isSecret(name.toLowerCase()) || name.startsWith('TEMPORAL_');

function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(-pid, 'SIGKILL');
  } catch {
    // It has just ended by itself.
  }
}

/** The command's output is dropped: a shell's errors quote the command, which is a secret. */
export async function runCommand(
  command: string,
  input: object,
  { signal, seconds = TIME_LIMIT_SECONDS }: Limits = {},
) {
  const inherited = Object.entries(process.env).filter(([name]) => !isPrivate(name));
  const child = spawn('/bin/sh', ['-c', LAUNCHER], {
    env: { ...Object.fromEntries(inherited), ALERT_COMMAND: command },
    stdio: ['pipe', 'ignore', 'ignore'],
    // A group of its own, so that the time limit also ends what it started.
    detached: true,
  });
  // A command is free not to read its input.
  child.stdin?.on('error', () => {}).end(`${JSON.stringify(input)}\n`);

  const limit = timeLimit(seconds, signal);
  const [status, killedBy] = await once(child, 'exit', { signal: limit.signal })
    .catch(({ code }: NodeJS.ErrnoException) => {
      if (!limit.signal.aborted) throw new DeliveryError(`The command could not be started (${code}).`);
      killGroup(child.pid);
      throw new DeliveryError(`The command was stopped, as it did not end within ${seconds} s.`);
    })
    .finally(limit.clear);
  if (killedBy) throw new DeliveryError(`The command was ended by ${killedBy}.`);
  if (status !== 0) {
    throw new DeliveryError(
      `The command ended with status ${status}. ${CURES[status] ?? 'Run it by hand to see why.'}`,
    );
  }
}
