/** 1 only ever means a failed drive, so that a script may act on it. */
export const EXIT = { ok: 0, failedDrive: 1, trouble: 2 } as const;
