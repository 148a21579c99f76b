import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Client } from '@temporalio/client';
import type { Logger } from 'pino';
import { messageOf } from '../domain/format.ts';
import type { Tenancy } from '../jobs/runs/tenancy.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';

const DEADLINE_MS = 20_000;
const RETRY_MS = 3000;

export interface ErrandDependencies {
  store: Store;
  settings: LiveSettings;
  client: Client;
  tenancy: Tenancy;
  log: Logger;
}

interface ErrandOptions extends Pick<ErrandDependencies, 'client' | 'log'> {
  /** Completes "Could not ...". */
  purpose: string;
  /** Must be safe to repeat, and to cut short. */
  work(): Promise<void>;
}

/** Work that needs the Temporal server, which may be away. Once asked for, it is tried until it has been done. */
export function createTemporalErrand({ client, log, purpose, work }: ErrandOptions) {
  const stopping = new AbortController();
  const { signal } = stopping;
  let wanted = false;
  let running: Promise<void> | undefined;
  let abortAttempt: (() => void) | undefined;

  /** The client leaves a listener on its signal for every call, so each attempt has a signal of its own. */
  function attempt(): Promise<void> {
    const own = new AbortController();
    setMaxListeners(0, own.signal);
    abortAttempt = () => own.abort();
    return client.withAbortSignal(own.signal, () => client.withDeadline(Date.now() + DEADLINE_MS, work));
  }

  async function run(): Promise<void> {
    // The request can come from inside a transaction, which may yet be rolled back.
    await nextTurn();
    let warned = false;
    while (wanted && !signal.aborted) {
      wanted = false;
      try {
        await attempt();
      } catch (error) {
        wanted = true;
        if (!warned && !signal.aborted) log.warn(`Could not ${purpose} yet, and will keep trying: ${messageOf(error)}`);
        warned = true;
        await pause(RETRY_MS, undefined, { signal }).catch(() => {});
      }
    }
    running = undefined;
  }

  return {
    /** Settles when it has been done, or the errand is stopped. */
    request(): Promise<void> {
      wanted = true;
      running ??= run();
      return running;
    },
    async stop(): Promise<void> {
      stopping.abort();
      abortAttempt?.();
      await running;
    },
  };
}
