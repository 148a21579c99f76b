import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { driveAlert } from '../domain/alerts/alert.ts';
import { reviewDrive, watchMemorySchema } from '../domain/alerts/drive-concerns.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { watchesItsDrive } from '../domain/job/job.ts';
import { isFresh } from '../store/drives.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';

const SETTLE_MS = 250;
/** Reminders come due, and limits change, with no new reading. */
const SWEEP_MS = 60_000;

/** Watches every drive, tested or not. It reads only what the poll loop has saved, so it can't wake a drive. */
export function createDriveWatch({ store, settings, log }: { store: Store; settings: LiveSettings; log: Logger }) {
  const due = new Set<string>();
  let soon: NodeJS.Timeout | undefined;
  let sweeps: NodeJS.Timeout | undefined;

  function review(id: string): void {
    const drive = store.drives.get(id);
    if (!drive?.present || !drive.smart) return;
    // An id that isn't a serial can pass to another drive, whose counters must not look like a rise.
    // The host's place in the name is fixed, as a drive has one history wherever it is plugged in.
    const name = `drive_watch:${JSON.stringify([DEFAULT_HOST, id, drive.serial, drive.model])}`;
    const stored = store.memory.get(name);
    const now = Date.now();
    const job = store.jobs.openOn(id);
    const judgeHeat = isFresh(drive) && !(job && watchesItsDrive(job));
    const seen = {
      report: drive.smart,
      accepted: drive.acceptance?.counters,
      judgeHeat,
      settings: settings.current(),
      now,
    };
    const { memory, alerts } = reviewDrive(watchMemorySchema.parse(stored ?? {}), seen);
    if (JSON.stringify(memory) === JSON.stringify(stored)) return;
    store.transaction(() => {
      store.memory.set(name, memory);
      for (const { event, text } of alerts)
        store.alerts.raise(driveAlert(event, `${randomUUID()}-${event}`, drive, text));
    });
  }

  function reviewNewReadings(): void {
    soon = undefined;
    for (const id of due) {
      due.delete(id);
      try {
        review(id);
      } catch (err) {
        log.error({ err, drive_id: id }, 'Could not check a SMART reading for alerts');
      }
    }
  }

  function reviewSoon(id: string): void {
    due.add(id);
    soon ??= setTimeout(reviewNewReadings, SETTLE_MS);
  }

  function sweep(): void {
    for (const id of store.drives.presentIds()) reviewSoon(id);
  }

  return {
    start(): void {
      store.events.on('reading', reviewSoon);
      sweeps = setInterval(sweep, SWEEP_MS);
      sweep();
    },
    stop(): void {
      store.events.off('reading', reviewSoon);
      clearInterval(sweeps);
      clearTimeout(soon);
    },
  };
}
