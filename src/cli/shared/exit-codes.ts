/** 1 only ever means a failed drive, or one with sectors that can't be read, so that a script may act on it. */
export const EXIT = { ok: 0, failedDrive: 1, trouble: 2 } as const;
