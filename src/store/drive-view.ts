import type { Drive } from '../domain/drive/drive.ts';
import { hostsOf, objectToSharing } from '../domain/drive/sharing.ts';
import { type TemperatureLimits, temperatureLimits } from '../domain/drive/temperature.ts';
import type { Settings } from '../domain/settings/settings.ts';
import type { SelfTestType } from '../domain/smart/report.ts';
import { selfTestSummary } from '../domain/smart/self-test-summary.ts';
import { smartHealth } from '../domain/smart/verdict.ts';
import type { SettledDrive, StoredDrive } from './drives.ts';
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

function settle(store: Store, stored: StoredDrive): SettledDrive {
  const { smart, acceptance, smart_read_at: _readAt, device_type: _deviceType, reset_through_job, ...own } = stored;
  const job = shownJob(store, stored) ?? null;
  const open = job?.finished_at === null ? job : store.jobs.openOn(own.id);
  const selfTest = (type: SelfTestType) =>
    selfTestSummary(type, store.overview.newestStage(own.id, `${type}_smart`, reset_through_job), smart);
  const drive = {
    ...own,
    solid_state: smart?.solid_state ?? null,
    temperature_c: smart?.temperature_c ?? null,
    power_on_hours: smart?.power_on_hours ?? null,
    smart_health: smartHealth(smart, acceptance),
    accepted: acceptance && { at: acceptance.at, operator: acceptance.operator, counters: acceptance.counters },
    self_test_minutes: smart?.self_test_minutes ?? { short: null, long: null },
    short_test: selfTest('short'),
    long_test: selfTest('long'),
    needs_reset: job?.state === 'failed',
    job,
    self_test_job: open?.kind === 'self_test' ? open : null,
    rescue_job: open?.kind === 'rescue' ? open : null,
  };
  return { stored, drive };
}

/** Returns the function that adds the rest, for one round of reading. */
function finisher(store: Store, { settings, staleHosts }: ViewContext): (settled: SettledDrive) => Drive {
  const listedAt = new Map<string, string | null>();
  return ({ stored, drive }) => {
    const { host_id, present, job, self_test_job, rescue_job } = drive;
    if (!listedAt.has(host_id)) listedAt.set(host_id, store.sightings.listedAt(host_id));
    return {
      ...drive,
      ...sharing(store, stored),
      stale: staleHosts.has(host_id),
      temperature_state: temperatureState(drive.temperature_c, temperatureLimits(stored.smart, settings)),
      last_polled_at: (present && listedAt.get(host_id)) || drive.last_polled_at,
      job: job && store.jobs.withLatestProgress(job),
      self_test_job: self_test_job && store.jobs.withLatestProgress(self_test_job),
      rescue_job: rescue_job && store.jobs.withLatestProgress(rescue_job),
    };
  };
}

export const driveView = (store: Store, stored: StoredDrive, context: ViewContext): Drive =>
  finisher(store, context)(settle(store, stored));

/** Those that the host lists, as it lists them, and those that it was the last to see or has a job on. */
function asSeenFrom(store: Store, hostId: string, drives: SettledDrive[]): SettledDrive[] {
  const listed = store.sightings.on(hostId);
  const awaited = new Set(store.jobs.openInBrief(hostId).map(({ drive_id }) => drive_id));
  return drives.flatMap((each) => {
    const { stored } = each;
    if (stored.host_id === hostId) return each;
    const listing = listed.get(stored.id);
    if (!listing && !awaited.has(stored.id)) return [];
    return settle(store, { ...stored, ...listing, host_id: hostId, present: listing !== undefined });
  });
}

/** Drives that are present, and absent ones that have an open job or need a reset; of one host, or of all. */
export function shownDrives(store: Store, context: ViewContext, hostId?: string) {
  const settled = store.driveCache((id) => {
    const stored = store.drives.get(id);
    return stored && settle(store, stored);
  });
  const all = store.overview.driveIds().flatMap((id) => settled(id) ?? []);
  const finish = finisher(store, context);
  return (hostId === undefined ? all : asSeenFrom(store, hostId, all))
    .map((each) => ({ stored: each.stored, drive: finish(each) }))
    .filter(
      ({ drive: { present, needs_reset, self_test_job, rescue_job, job } }) =>
        present || needs_reset || self_test_job || rescue_job || job?.finished_at === null,
    );
}

export const driveList = (store: Store, context: ViewContext, hostId?: string): Drive[] =>
  shownDrives(store, context, hostId).map(({ drive }) => drive);
