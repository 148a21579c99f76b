import type { Status } from '../../api/schemas/status.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import type { Tone } from '../lib/labels.ts';
import { useFromLive } from '../lib/live.ts';

export type Host = Status['hosts'][number];

export const hostPath = (id: string): string => `hosts/${encodeURIComponent(id)}`;
export const hostOf = ({ hosts }: Status, id: string): Host | undefined => hosts.find((host) => host.id === id);

/** With one host, no page has a column, a filter or a heading for it. */
export const useSeveralHosts = (): boolean => useFromLive(({ status }) => status.hosts.length > 1);

/** A host's id, or null if it goes without saying. A removed host's never does. */
export const namedHost = ({ hosts }: Status, id: string): string | null =>
  hosts.length > 1 || id !== (hosts[0]?.id ?? DEFAULT_HOST) ? id : null;

export const useNamedHost = (id: string): string | null => useFromLive(({ status }) => namedHost(status, id));

/** "sda on bench", as device names repeat between hosts. */
export const onHost = (name: string, host?: string | null): string => (host ? `${name} on ${host}` : name);

/** The gravest first. */
export const HOST_LOOKS = {
  refused: { tone: 'bad', icon: 'warning', label: 'Key changed' },
  down: { tone: 'bad', icon: 'cross', label: 'Away' },
  connecting: { tone: 'warn', icon: 'clock', label: 'Connecting' },
  stale: { tone: 'warn', icon: 'clock', label: 'Stale' },
  up: { tone: 'good', icon: 'check', label: 'Connected' },
} as const satisfies Record<string, { tone: Tone; icon: string; label: string }>;

export function hostLook({ state, stale, changed_host_key }: Pick<Host, 'state' | 'stale' | 'changed_host_key'>) {
  if (changed_host_key) return HOST_LOOKS.refused;
  if (state === 'up') return stale ? HOST_LOOKS.stale : HOST_LOOKS.up;
  return state === 'down' ? HOST_LOOKS.down : HOST_LOOKS.connecting;
}
