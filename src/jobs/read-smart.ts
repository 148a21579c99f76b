import type { HostDrive } from '../domain/drive/block-device.ts';
import { withLongLogs } from '../domain/smart/long-logs.ts';
import { hasSmartData } from '../domain/smart/verdict.ts';
import type { SmartOptions, SmartReading } from '../host/smart.ts';
import type { HostDependencies } from './dependencies.ts';

/** Reads a drive's SMART, and keeps it for the drive list and the history. The long logs stand until a job reads them again. */
export async function readSmart(
  { host, store }: HostDependencies,
  drive: HostDrive,
  options: Omit<SmartOptions, 'remembered'>,
): Promise<SmartReading> {
  const stored = store.drives.get(drive.id);
  const isHere = stored?.host_id === host.id;
  const reading = await host.readSmart(drive, { ...options, remembered: isHere ? stored.device_type : null });
  if (!isHere) return reading;
  const { report, output, deviceType } = reading;
  if (reading.asleep) store.drives.markAsleep(drive.id);
  // One failed reading doesn't wipe out what is known.
  else if (report && (hasSmartData(report) || !hasSmartData(stored?.smart ?? null))) {
    report.farm_hours ??= stored?.smart?.farm_hours ?? null;
    const whole = withLongLogs(report, stored?.smart);
    store.transaction(() => {
      store.drives.saveSmart(drive.id, { report: whole, output, deviceType });
      // The id of a drive that can't be told from others passes to the next one under its name.
      if (drive.identified && hasSmartData(whole)) store.history.add(drive.id, whole);
    });
  }
  return reading;
}
