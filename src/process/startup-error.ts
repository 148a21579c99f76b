import { messageOf } from '../domain/format.ts';

/** Its message is one line: the cause, then the cure. */
export class StartupError extends Error {}

export const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

export const isStorageFault = (error: unknown): boolean =>
  /^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|SQLITE_IOERR)/.test(codeOf(error));

export const STORAGE_CURE = "The data folder's disk is full or failing: free some space on it.";

/** For a file or folder that a setting names. */
export function pathError(setting: string, path: string, error: unknown): StartupError {
  const cure = isStorageFault(error) ? STORAGE_CURE : `Set ${setting} to a place that this user can write to.`;
  return new StartupError(`Can't use ${path} (${messageOf(error)}). ${cure}`);
}
