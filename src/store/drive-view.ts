import type { Drive } from '../domain/drive/drive.ts';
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

export function driveView(store: Store, stored: StoredDrive, settings: Settings): Drive {
  const { smart, smart_read_at: _readAt, device_type: _deviceType, reset_through_job, ...drive } = stored;
  const job = shownJob(store, stored) ?? null;
  const open = job?.finished_at === null ? job : store.jobs.openOn(drive.id);
  const temperature = smart?.temperature_c ?? null;
  const selfTest = (type: SelfTestType) =>
    selfTestSummary(type, store.overview.newestStage(drive.id, `${type}_smart`, reset_through_job), smart);
  return {
    ...drive,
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

/** Drives that are present, and absent ones that have an open job or need a reset. */
export function shownDrives(store: Store, settings: Settings): { stored: StoredDrive; drive: Drive }[] {
  return store.overview
    .driveIds()
    .flatMap((id) => store.drives.get(id) ?? [])
    .map((stored) => ({ stored, drive: driveView(store, stored, settings) }))
    .filter(
      ({ drive }) => drive.present || drive.needs_reset || drive.self_test_job || drive.job?.finished_at === null,
    );
}

export const driveList = (store: Store, settings: Settings): Drive[] =>
  shownDrives(store, settings).map(({ drive }) => drive);
