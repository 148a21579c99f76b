import { z } from 'zod';
import { driveAlert } from '../domain/alerts/alert.ts';
import { describeMissing } from '../domain/alerts/missing-drive.ts';
import type { HostDrive } from '../domain/drive/block-device.ts';
import { idByName } from '../domain/drive/identity.ts';
import { sameSerial } from '../domain/drive/names.ts';
import { addressOf } from '../domain/settings/host-settings.ts';
import type { HostDependencies } from '../jobs/dependencies.ts';
import type { StoredDrive } from '../store/drives.ts';

// A reset of its bus takes a drive off the list for a moment.
const GONE_MS = 30_000;
// Drives spin up one by one, and an enclosure can come up after its host.
const AFTER_BOOT_MS = 10 * 60_000;

/** `listed_at` is that of the boot's first listing, and null for the first boot that the app has met. */
const bootSchema = z.object({ id: z.string(), address: z.string(), listed_at: z.string().nullable() });

/** Alerts once for each drive that vanishes in use or under test. It takes listings, so an outage tells it nothing. */
export function createMissingWatch({ host, store }: HostDependencies): (listed: HostDrive[]) => void {
  let goneSince = new Map<string, number>();

  function currentBoot(): z.infer<typeof bootSchema> {
    const name = `boot:${host.id}`;
    const known = bootSchema.optional().parse(store.memory.get(name));
    // On a host that doesn't tell, any new connection may be to a new boot.
    const [id, address] = [host.bootId() ?? host.status().since, addressOf(host.settings.current())];
    if (known?.id === id) return known;
    const boot = { id, address, listed_at: known ? store.sightings.listedAt(host.id) : null };
    store.transaction(() => {
      store.memory.set(name, boot);
      const isOtherMachine = known && known.address !== address;
      if (isOtherMachine) for (const drive of store.drives.vanishedFrom(host.id)) store.drives.settleVanished(drive.id);
    });
    return boot;
  }

  /** Whoever has paused a job may well take its drive out. */
  function jobAtWorkOn({ id }: StoredDrive) {
    const job = store.jobs.openOn(id);
    return job?.started_at && job.paused_by !== 'person' && job.host_id === host.id ? job : undefined;
  }

  function isMissed(drive: StoredDrive, listed: HostDrive[]): boolean {
    // One that can't be told from others goes by its device name, and so changes its id without going anywhere.
    const wasNameless = drive.id === idByName(host.id, drive.serial, drive.devname);
    const isNameless = listed.some(({ serial, identified }) => !identified && sameSerial(serial, drive.serial));
    return !wasNameless && !isNameless && (drive.availability === 'in_use' || jobAtWorkOn(drive) !== undefined);
  }

  function raise(drive: StoredDrive): void {
    const job = jobAtWorkOn(drive);
    const text = describeMissing(drive, job);
    const alert = driveAlert('drive_missing', `${drive.id}-drive_missing-${drive.last_polled_at}`, drive, text);
    store.transaction(() => {
      store.drives.settleVanished(drive.id);
      store.alerts.raise({ ...alert, job_id: job?.id ?? null });
      store.audit.record('drive_missing', `${drive.serial}: ${text}`, { drive_id: drive.id, job_id: job?.id });
    });
  }

  return (listed) => {
    const { listed_at } = currentBoot();
    const before = goneSince;
    goneSince = new Map();
    for (const drive of store.drives.vanishedFrom(host.id)) {
      // It may have been back between two rounds.
      const absence = `${drive.id} ${drive.last_polled_at}`;
      const since = before.get(absence) ?? Date.now();
      const missedTheBoot = listed_at !== null && `${drive.last_polled_at}` < listed_at;
      if (!isMissed(drive, listed)) store.drives.settleVanished(drive.id);
      else if (Date.now() - since >= (missedTheBoot ? AFTER_BOOT_MS : GONE_MS)) raise(drive);
      else goneSince.set(absence, since);
    }
  };
}
