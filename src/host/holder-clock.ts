import type { BlockDevice } from '../domain/drive/block-device.ts';

/** How long another program must have held a drive for that to count as use. */
export const HELD_MS = 30_000;

export function createHolderClock() {
  let firstSeen = new Map<string, number>();
  let timing = false;
  return {
    /** Whether a program has opened a drive, and it is too early to say if that is use. */
    isTiming: () => timing,

    /** Leaves out the programs that have only just opened a drive. */
    lasting(devices: BlockDevice[], now = Date.now()): BlockDevice[] {
      const seen = new Map<string, number>();
      const lasting = devices.map((device) => ({
        ...device,
        uses: device.uses.filter((use) => {
          if (use.kind !== 'program') return true;
          const key = `${device.name} ${use.pid}`;
          const since = firstSeen.get(key) ?? now;
          seen.set(key, since);
          return now - since >= HELD_MS;
        }),
      }));
      firstSeen = seen;
      timing = [...seen.values()].some((since) => now - since < HELD_MS);
      return lasting;
    },
  };
}
