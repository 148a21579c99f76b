import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { driveAlert } from '../domain/alerts/alert.ts';
import { reviewDrive, watchMemorySchema } from '../domain/alerts/drive-concerns.ts';
import { DEFAULT_HOST } from '../domain/drive/host.ts';
import { watchesItsDrive } from '../domain/job/job.ts';
import type { LiveSettings } from '../store/live-settings.ts';
import type { Store } from '../store/store.ts';

const SETTLE_MS = 250;
/** Reminders come due, and limits change, with no new reading. */
const SWEEP_MS = 60_000;
const FRESH_MS = 15 * 60_000;

/** Watches every drive, tested or not. It reads only what the poll loop has saved, so it can't wake a drive. */
export function createDriveWatch({ store, settings, log }: { store: Store; settings: LiveSettings; log: Logger }) {
  const reviewed = new Map<string, string>();
  let soon: NodeJS.Timeout | undefined;
  let sweeps: NodeJS.Timeout | undefined;

  function review(id: string, readAt: string): void {
    const drive = store.drives.get(id);
    if (!drive?.smart) return;
    // An id that isn't a serial can pass to another drive, whose counters must not look like a rise.
    // The host's place in the name is fixed, as a drive has one history wherever it is plugged in.
    const name = `drive_watch:${JSON.stringify([DEFAULT_HOST, id, drive.serial, drive.model])}`;
    const stored = store.memory.get(name);
    const now = Date.now();
    const job = store.jobs.openOn(id);
    const judgeHeat = !drive.asleep && now - Date.parse(readAt) < FRESH_MS && !(job && watchesItsDrive(job));
    const seen = { report: drive.smart, judgeHeat, settings: settings.current(), now };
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
    for (const { id, smart_read_at } of store.drives.readingTimes()) {
      if (reviewed.get(id) === smart_read_at) continue;
      reviewed.set(id, smart_read_at);
      try {
        review(id, smart_read_at);
      } catch (err) {
        log.error({ err, drive_id: id }, 'Could not check a SMART reading for alerts');
      }
    }
  }

  function reviewSoon(): void {
    soon ??= setTimeout(reviewNewReadings, SETTLE_MS);
  }

  function sweep(): void {
    reviewed.clear();
    reviewSoon();
  }

  return {
    start(): void {
      store.events.on('change', reviewSoon);
      sweeps = setInterval(sweep, SWEEP_MS);
      sweep();
    },
    stop(): void {
      store.events.off('change', reviewSoon);
      clearInterval(sweeps);
      clearTimeout(soon);
    },
  };
}
