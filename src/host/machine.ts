import { connect, type Login } from './connect.ts';
import { HostError } from './host-error.ts';
import { openSession, type Session } from './session.ts';

const ANSWER_MS = 15_000;

/** Who answers at an address. What could not be learnt is null. */
export interface Machine {
  hostKey: string | null;
  bootId: string | null;
}

export async function bootIdOf(session: Session): Promise<string | null> {
  const { status, output } = await session.call('boot_id');
  return (status === 0 && output.trim()) || null;
}

/** On a connection of its own. No password is sent unless the pinned key, if there is one, is shown first. */
export async function meetMachine(login: Login): Promise<Machine> {
  const machine: Machine = { hostKey: null, bootId: null };
  const over = new AbortController();
  const timer = setTimeout(() => over.abort(), ANSWER_MS);
  try {
    const connection = await connect(login, over.signal);
    // One that is only slow is waited for. Its shell and each call have limits of their own.
    clearTimeout(timer);
    machine.hostKey = connection.hostKey;
    machine.bootId = await bootIdOf(await openSession(connection, login));
  } catch (error) {
    // Anyone can show a public key. But a login is only refused after the server has proven that it holds the other half.
    if (error instanceof HostError && error.kind === 'login') machine.hostKey ??= error.hostKey || null;
  } finally {
    clearTimeout(timer);
    over.abort();
  }
  return machine;
}
