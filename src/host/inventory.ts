import { classify } from '../domain/drive/availability.ts';
import type { HostDrive } from '../domain/drive/block-device.ts';
import { addToListing } from '../domain/drive/truenas.ts';
import type { Recall } from '../domain/drive/units.ts';
import { createHiddenDrives } from './hidden-drives.ts';
import { createHolderClock } from './holder-clock.ts';
import { createListing } from './listing.ts';
import type { Session } from './session.ts';
import type { Smart } from './smart.ts';
import type { TrueNas } from './truenas/truenas.ts';
import { waitAtMost } from './wait-at-most.ts';

const LOCK_PATIENCE_MS = 10_000;

interface Sources {
  hostId: string;
  session: Session;
  smart: Smart;
  truenas: TrueNas | null;
  recall: Recall;
  /** How old the pools and open files in a listing may be. */
  usersMaxAgeMs(): number;
}

/** The drives, as one connection sees them. Everyone who asks at about the same time shares one listing. */
export function createInventory(sources: Sources, onListed: (drives: HostDrive[]) => void) {
  const { hostId, session, smart, truenas, recall, usersMaxAgeMs } = sources;
  const listDevices = createListing(session);
  const hidden = createHiddenDrives(session, smart);
  const holders = createHolderClock();
  let latest: { began: number; usersListedAt: number; drives: HostDrive[] } | undefined;
  let underWay: Promise<void> | undefined;

  async function refresh(whole: boolean): Promise<void> {
    const began = performance.now();
    const listed = await listDevices(whole || holders.isTiming() ? began : began - usersMaxAgeMs());
    const devices = holders.lasting(await hidden.reveal(listed.devices));
    // A drive that doesn't answer stays locked, and holds up no listing for long.
    if (whole) await waitAtMost(LOCK_PATIENCE_MS, Promise.allSettled(devices.map(smart.recheckLock)));
    const disks = truenas?.known(JSON.stringify(devices)) ?? [];
    const drives = classify(
      devices.map((device) => ({ ...addToListing(device, disks), locked: smart.isLocked(device) })),
      recall,
      hostId,
    );
    onListed(drives);
    latest = { began, usersListedAt: listed.usersListedAt, drives };
  }

  return {
    /** A listing that was begun at most this long before the call. With 0, all of it is that new. */
    async list(maxAgeMs: number): Promise<HostDrive[]> {
      const oldest = performance.now() - maxAgeMs;
      const whole = maxAgeMs === 0;
      while (!latest || (whole ? latest.usersListedAt : latest.began) < oldest) {
        underWay ??= refresh(whole).finally(() => {
          underWay = undefined;
        });
        await underWay;
      }
      return latest.drives;
    },

    /** A name turned out to lead to another drive. */
    distrust(drive: HostDrive): void {
      latest = undefined;
      if (drive.device.serial_from_smart) hidden.forget();
    },
  };
}
