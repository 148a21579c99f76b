import { once } from 'node:events';
import type { HostStatus } from '../domain/drive/host-status.ts';
import { messageOf } from '../domain/format.ts';
import { HOST_SETTING_NAMES } from '../domain/settings/host-settings.ts';
import type { Settings } from '../domain/settings/settings.ts';
import { connect, LOGIN_SETTINGS, NO_HOST } from './connect.ts';
import { HostError, rethrowFor } from './host-error.ts';
import { openSession, type Session } from './session.ts';

const RETRY_MS = 3000;
// A booting host refuses logins for a moment. But sshd and PAM lock out those who fail often, so each refusal waits longer.
const MAX_RETRY_MS = 300_000;

// What is known of TrueNAS lasts as long as a connection.
const LINK_SETTINGS = [...LOGIN_SETTINGS, ...HOST_SETTING_NAMES.filter((name) => name.startsWith('truenas_'))];

export interface HostSettings {
  current(): Settings;
  save(pinned: Pick<Settings, 'ssh_host_key'>): void;
  onChange(listener: (settings: Settings, previous: Settings) => void): () => void;
}

type LinkStatus = Omit<HostStatus, 'last_polled_at'>;

/** The one connection to the host: opened when it is needed, and again after it is lost or the settings change. */
export function createLink(hostId: string, settings: HostSettings) {
  const listeners = new Set<(status: LinkStatus) => void>();
  let current: { session: Promise<Session>; close: AbortController; retryAt?: number } | undefined;
  let status = firstStatus();
  let pinning = false;
  let closed = false;
  let refusals = 0;

  function firstStatus(): LinkStatus {
    const isSet = settings.current().ssh_host !== '';
    return {
      state: isSet ? 'connecting' : 'not_set',
      error: isSet ? null : NO_HOST,
      since: new Date().toISOString(),
      changed_host_key: null,
    };
  }

  function report(state: LinkStatus['state'], error?: HostError): void {
    const changed = state !== status.state;
    const since = changed ? new Date().toISOString() : status.since;
    status = {
      state,
      error: error?.message ?? null,
      since,
      changed_host_key: error?.kind === 'host_key' ? error.hostKey : null,
    };
    if (changed) for (const listener of listeners) listener(status);
  }

  async function open(signal: AbortSignal, onLost: (error: HostError) => void): Promise<Session> {
    const login = settings.current();
    const connection = await connect(login, signal);
    signal.throwIfAborted();
    if (!login.ssh_host_key) {
      pinning = true;
      try {
        settings.save({ ssh_host_key: connection.hostKey });
      } finally {
        pinning = false;
      }
    }
    const session = await openSession(connection, login);
    const lost = () => onLost(new HostError('unreachable', `The SSH connection to ${login.ssh_host} was lost.`));
    once(connection.client, 'close').then(lost, lost);
    return session;
  }

  function begin(): NonNullable<typeof current> {
    const close = new AbortController();
    const fail = (error: HostError, waitMs: number) => {
      if (close.signal.aborted) return;
      close.abort();
      attempt.retryAt = Date.now() + waitMs;
      report('down', error);
    };
    const session = open(close.signal, (error) => fail(error, 0))
      .catch(rethrowFor(hostId))
      .then(
        (opened) => {
          refusals = 0;
          if (!close.signal.aborted) report('up');
          return opened;
        },
        (cause) => {
          const error =
            cause instanceof HostError ? cause : new HostError('unreachable', `SSH failed: ${messageOf(cause)}`);
          const refused = error.kind === 'login' || error.kind === 'sudo';
          fail(error, refused ? Math.min(MAX_RETRY_MS, RETRY_MS * 2 ** ++refusals) : RETRY_MS);
          throw error;
        },
      );
    const attempt: NonNullable<typeof current> = { session, close };
    return attempt;
  }

  const unsubscribe = settings.onChange((now, before) => {
    if (pinning || LINK_SETTINGS.every((name) => now[name] === before[name])) return;
    current?.close.abort();
    current = undefined;
    refusals = 0;
    status = firstStatus();
    for (const listener of listeners) listener(status);
  });

  return {
    status: () => status,
    onStatus: (listener: (status: LinkStatus) => void) => void listeners.add(listener),
    async session(): Promise<Session> {
      if (closed || status.state === 'not_set')
        throw new HostError('unreachable', closed ? 'The app is stopping.' : NO_HOST);
      if (!current || (current.retryAt !== undefined && Date.now() >= current.retryAt)) current = begin();
      return current.session;
    },
    close(): void {
      closed = true;
      unsubscribe();
      current?.close.abort();
    },
  };
}
