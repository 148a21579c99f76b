import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { isHostSetting } from '../domain/settings/host-settings.ts';

/** A fault of the host, the network or a tool, and never of a drive. The message names the cause and the cure. */
export class HostError extends Error {
  constructor(
    /** `login`, `host_key` and `sudo` won't mend by themselves. `moved`: the name no longer leads to that drive. */
    readonly kind: 'unreachable' | 'login' | 'host_key' | 'sudo' | 'timeout' | 'command' | 'moved',
    message: string,
    /** The fingerprint that the host showed. */
    readonly hostKey: string | null = null,
  ) {
    super(message);
  }
}

/** A cure names variables, which set only the host `default`. Any other has settings of those names in lower case. */
export function inOwnWords(hostId: string, text: string): string {
  if (hostId === DEFAULT_HOST) return text;
  return text.replace(/\b(SSH|TRUENAS)_[A-Z_]+\b/g, (name) =>
    isHostSetting(name.toLowerCase()) ? name.toLowerCase() : name,
  );
}

export const rethrowFor =
  (hostId: string) =>
  (error: unknown): never => {
    if (error instanceof HostError) error.message = inOwnWords(hostId, error.message);
    throw error;
  };
