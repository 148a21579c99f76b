import type { Drive } from '../domain/drive/drive.ts';
import { hostsOf, objectToSharing } from '../domain/drive/sharing.ts';
import { type TemperatureLimits, temperatureLimits } from '../domain/drive/temperature.ts';
import type { Settings } from '../domain/settings/settings.ts';
import type { SelfTestType } from '../domain/smart/report.ts';
import { selfTestSummary } from '../domain/smart/self-test-summary.ts';
import { smartHealth } from '../domain/smart/verdict.ts';
import type { StoredDrive } from './drives.ts';
import { shownJob } from './shown-job.ts';
import type { Store } from './store.ts';

function temperatureState(celsius: number | null, { warn, critical }: TemperatureLimits): Drive['temperature_state'] {
  if (celsius === null) return null;
  if (celsius >= critical) return 'hot';
  return celsius >= warn ? 'warm' : 'ok';
}

function sharing(store: Store, drive: StoredDrive): Pick<Drive, 'also_on'> & Partial<Drive> {
  const elsewhere = drive.present ? store.sightings.elsewhere(drive.host_id, drive) : [];
  const also_on = hostsOf(elsewhere.filter(({ away }) => !away));
  const reason = objectToSharing(drive.host_id, elsewhere);
  // That it is in use here says more than that it once was elsewhere.
  if (!reason || (drive.availability === 'in_use' && also_on.length === 0)) return { also_on };
  return { also_on, availability: 'unusable', availability_reason: reason };
}

export interface ViewContext {
  settings: Settings;
  staleHosts: Set<string>;
}

export function driveView(store: Store, stored: StoredDrive, { settings, staleHosts }: ViewContext): Drive {
  const { smart, smart_read_at: _readAt, device_type: _deviceType, reset_through_job, ...drive } = stored;
  const job = shownJob(store, stored) ?? null;
  const open = job?.finished_at === null ? job : store.jobs.openOn(drive.id);
  const temperature = smart?.temperature_c ?? null;
  const selfTest = (type: SelfTestType) =>
    selfTestSummary(type, store.overview.newestStage(drive.id, `${type}_smart`, reset_through_job), smart);
  return {
    ...drive,
    ...sharing(store, stored),
    stale: staleHosts.has(drive.host_id),
    solid_state: smart?.solid_state ?? null,
    temperature_c: temperature,
    temperature_state: temperatureState(temperature, temperatureLimits(smart, settings)),
    power_on_hours: smart?.power_on_hours ?? null,
    smart_health: smartHealth(smart),
    self_test_minutes: smart?.self_test_minutes ?? { short: null, long: null },
    short_test: selfTest('short'),
    long_test: selfTest('long'),
    needs_reset: job?.state === 'failed',
    job,
    self_test_job: open?.kind === 'self_test' ? open : null,
  };
}

/** Those that the host lists, as it lists them, and those that it was the last to see or has a job on. */
function asSeenFrom(store: Store, hostId: string, drives: StoredDrive[]): StoredDrive[] {
  const listed = store.sightings.on(hostId);
  const awaited = new Set(store.jobs.openInBrief(hostId).map(({ drive_id }) => drive_id));
  return drives.flatMap((drive) => {
    const listing = listed.get(drive.id);
    if (listing) return { ...drive, ...listing, host_id: hostId };
    if (awaited.has(drive.id)) return { ...drive, host_id: hostId, present: false };
    return drive.host_id === hostId ? drive : [];
  });
}

/** Drives that are present, and absent ones that have an open job or need a reset; of one host, or of all. */
export function shownDrives(store: Store, context: ViewContext, hostId?: string) {
  const all = store.overview.driveIds().flatMap((id) => store.drives.get(id) ?? []);
  return (hostId === undefined ? all : asSeenFrom(store, hostId, all))
    .map((stored) => ({ stored, drive: driveView(store, stored, context) }))
    .filter(
      ({ drive }) => drive.present || drive.needs_reset || drive.self_test_job || drive.job?.finished_at === null,
    );
}

export const driveList = (store: Store, context: ViewContext, hostId?: string): Drive[] =>
  shownDrives(store, context, hostId).map(({ drive }) => drive);
