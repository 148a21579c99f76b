export const CALL_TIMEOUT_MS = 30_000;
export const MAX_ANSWER_BYTES = 32 * 1024 * 1024;

export const ROLE_CURE = "Give the key's user the role Readonly Admin.";
export const KEY_CURE = 'Make a new API key in TrueNAS, set TRUENAS_API_KEY to it and TRUENAS_USER to its owner.';

/** Only methods that read, all of which a read-only administrator may call. */
export type Method = 'disk.query' | 'disk.details' | 'disk.get_unused' | 'pool.query' | 'boot.get_disks';

/** One way to reach TrueNAS's middleware. */
export interface Api {
  /** Completes "asked over ...". */
  via: string;
  /** Throws an error that names the cause and the cure. */
  call(method: Method): Promise<unknown>;
}

/** This release has no such method. */
export class UnknownMethod extends Error {
  constructor(method: string) {
    super(`This release has no ${method}. Update drive-burnin.`);
  }
}
