import type { HostDrive } from '../domain/drive/block-device.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import type { HostStatus } from '../domain/drive/host-status.ts';
import type { Recall } from '../domain/drive/units.ts';
import { slowPollMs } from '../domain/settings/pace.ts';
import { hostCalls } from './calls.ts';
import { type Equipment, equip } from './equipment.ts';
import { HostError, rethrowFor } from './host-error.ts';
import { createLink, type HostSettings } from './link.ts';
import { bootIdOf } from './machine.ts';
import type { Session } from './session.ts';
import { openTerminal } from './terminal.ts';
import { listTools } from './tools.ts';
import { createTrueNas } from './truenas/truenas.ts';

interface HostOptions {
  id?: string;
  settings: HostSettings;
  onListed(drives: HostDrive[]): void;
  /** The connection was lost, or a listing failed. */
  onAway?(): void;
  recall?: Recall;
  /** Why the machine that answers may not be used as this host. */
  objection?(): string | null;
}

/** A storage host: its connection, its state and its drives. Whatever fails here throws a `HostError`. */
export function createHost({ id = DEFAULT_HOST, settings, onListed, onAway, objection, ...options }: HostOptions) {
  const { recall = () => undefined } = options;
  const link = createLink(id, settings);
  const equipped = new WeakMap<Session, Promise<Equipment>>();
  let views: ReturnType<typeof createTrueNas> | undefined;
  let bootId: string | null = null;
  let lastPolledAt: string | null = null;
  let listingError: string | null = null;

  link.onStatus(({ state }) => {
    if (state === 'down') onAway?.();
    if (state === 'up' || state === 'down') return;
    // The settings have changed, and may lead to another machine.
    views?.close();
    [views, bootId] = [undefined, null];
  });

  async function meet(session: Session): Promise<Equipment> {
    const [tools, booted] = await Promise.all([listTools(session), bootIdOf(session)]);
    bootId = booted;
    views ??= createTrueNas(settings.current());
    return equip({
      hostId: id,
      session,
      tools,
      truenas: views.on(session, tools),
      recall,
      slowMs: () => slowPollMs(settings.current()),
      onListed(drives) {
        onListed(drives);
        lastPolledAt = new Date().toISOString();
      },
    });
  }

  async function ready(): Promise<Equipment> {
    const session = await link.session();
    const parts = equipped.get(session) ?? meet(session);
    equipped.set(session, parts);
    parts.catch(() => equipped.delete(session));
    await parts;
    const refusal = objection?.();
    if (refusal) throw new HostError('login', refusal);
    return parts;
  }

  return {
    id,
    /** Of the machine that last answered. */
    bootId: () => bootId,
    status(): HostStatus {
      const refusal = objection?.();
      const status = { ...link.status(), ...(refusal && { state: 'down' as const, error: refusal }) };
      return {
        ...status,
        error: status.error ?? (status.state === 'up' ? listingError : null),
        last_polled_at: lastPolledAt,
      };
    },
    onStatus: link.onStatus,
    close(): void {
      link.close();
      views?.close();
    },
    openTerminal: (size: { cols: number; rows: number }) =>
      openTerminal(settings.current(), size).catch(rethrowFor(id)),

    async drives(maxAgeMs: number): Promise<HostDrive[]> {
      try {
        const drives = await (await ready()).inventory.list(maxAgeMs);
        listingError = null;
        return drives;
      } catch (error) {
        if (error instanceof HostError && error.kind !== 'unreachable') listingError = error.message;
        onAway?.();
        throw error;
      }
    },
    ...hostCalls(id, ready, link.session),
  };
}
export type Host = ReturnType<typeof createHost>;
