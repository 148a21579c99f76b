/** Runs work once all earlier work that has one of its keys has ended. It takes them together, so none can deadlock. */
export function createLocks() {
  const latest = new Map<string, Promise<unknown>>();
  return <Result>(keys: string[], work: () => Promise<Result>): Promise<Result> => {
    const result = Promise.all(keys.map((key) => latest.get(key))).then(work);
    const over = result
      .catch(() => {})
      .then(() => {
        for (const key of keys) if (latest.get(key) === over) latest.delete(key);
      });
    for (const key of keys) latest.set(key, over);
    return result;
  };
}
export type Locks = ReturnType<typeof createLocks>;

export const lockOfHost = (hostId: string): string => `host ${hostId}`;
