import { classify } from '../domain/availability.ts';
import type { BlockDevice, HostDrive } from '../domain/block-device.ts';
import { addToListing } from '../domain/truenas.ts';
import { createHiddenDrives } from './hidden-drives.ts';
import { createHolderClock } from './holders.ts';
import { HostError } from './host-error.ts';
import { outputOf, type Session } from './session.ts';
import type { Smart } from './smart.ts';
import { listTools, missingTool } from './tools.ts';
import type { TrueNas } from './truenas/truenas.ts';

/** The device names, as the host's own tools list them. */
export async function listDevices(session: Session): Promise<BlockDevice[]> {
  const reply = await session.call('inventory');
  if (reply.status !== 0) {
    const cause = /^lsblk: (unknown column|unrecognized option)/m.test(reply.output)
      ? "The host's lsblk is too old. Install util-linux 2.33 or later there."
      : /: not found$|: command not found$/m.test(reply.output) && missingTool(session, await listTools(session), null);
    if (cause) throw new HostError('command', cause);
  }
  const output = outputOf(reply, 'list its drives');
  try {
    return session.platform.parseInventory(output);
  } catch {
    throw new HostError('command', `${session.system} lists its drives in an unknown form. Update drive-burnin.`);
  }
}

interface Sources {
  session: Session;
  smart: Smart;
  truenas: TrueNas | null;
}

/** The drives, as one connection sees them. Everyone who asks at about the same time shares one listing. */
export function createInventory({ session, smart, truenas }: Sources, onListed: (drives: HostDrive[]) => void) {
  const hidden = createHiddenDrives(session, smart);
  const lasting = createHolderClock();
  let latest: { began: number; drives: HostDrive[] } | undefined;
  let underWay: Promise<void> | undefined;

  async function refresh(): Promise<void> {
    const began = performance.now();
    const devices = lasting(await hidden.reveal(await listDevices(session)));
    const disks = truenas?.known(JSON.stringify(devices)) ?? [];
    const drives = classify(devices.map((device) => addToListing(device, disks)));
    onListed(drives);
    latest = { began, drives };
  }

  return {
    /** A listing that was begun at most this long before the call. */
    async list(maxAgeMs: number): Promise<HostDrive[]> {
      const oldest = performance.now() - maxAgeMs;
      while (!latest || latest.began < oldest) {
        underWay ??= refresh().finally(() => {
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
