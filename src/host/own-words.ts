import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { isHostSetting } from '../domain/settings/host-settings.ts';
import { HostError } from './host-error.ts';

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
