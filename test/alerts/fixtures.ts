import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { jobAlert } from '../../src/domain/alerts/alert.ts';
import { stagesOf } from '../../src/domain/job/start.ts';
import { smartReportSchema } from '../../src/domain/smart/report.ts';
import { smartAfterFact, smartBeforeFact } from '../../src/store/facts.ts';
import { createLiveSettings } from '../../src/store/live-settings.ts';
import { openStore } from '../../src/store/store.ts';

/** Closes a receiver when the test ends. */
export async function forThisTest(starting) {
  const receiver = await starting;
  onTestFinished(receiver.close);
  return receiver;
}

/** A store, live settings, and a log whose lines are kept. */
export function dependencies(environment = {}) {
  const store = openStore(':memory:');
  const logged = [];
  const log = pino({ level: 'trace' }, { write: (line) => logged.push(line) });
  return { store, settings: createLiveSettings({ store, environment }), log, logged };
}

export const audited = (store, event) =>
  store.audit
    .list({ event, limit: 500 })
    .map(({ message }) => message)
    .reverse();

export const report = (values = {}) => ({
  ...Object.fromEntries(Object.keys(smartReportSchema.shape).map((key) => [key, null])),
  kind: 'ata',
  health_passed: true,
  temperature_c: 35,
  reallocated: 0,
  pending: 0,
  crc_errors: 0,
  attributes: [],
  self_test_minutes: { short: null, long: null },
  ...values,
});

export const drive = (values = {}) => ({
  id: 'ZX100',
  devname: 'sdc',
  serial: 'ZX100',
  model: 'Example 12',
  wwn: null,
  size_bytes: 12e12,
  sector_bytes: 512,
  kind: 'ata',
  transport: 'sata',
  availability: 'free',
  availability_reason: '',
  enclosure_slot: null,
  pool: null,
  ...values,
});

export const saveReading = (store, values, id = 'ZX100') =>
  store.drives.saveSmart(id, { report: report(values), output: '', deviceType: null });

export function openJob(
  store,
  { id, devname, serial, model, size_bytes } = drive(),
  plan = [{ stage: 'surface_validate' }],
) {
  return store.jobs.create({
    host_id: 'default',
    run_id: randomUUID(),
    workflow_id: `burnin-${id}`,
    kind: 'burnin',
    drive_id: id,
    devname,
    serial,
    model,
    size_bytes,
    operator: 'night shift',
    policy: 'new',
    surface_mode: 'thorough',
    stages: stagesOf({ plan }),
  });
}

/** Saves a burn-in that failed with pending sectors, and gives its alert. */
export function failedBurnIn(store, listed = drive(), ending = {}) {
  store.sightings.save('default', [listed]);
  store.drives.edit(listed.id, { location: 'Shelf 2, bay 7' });
  const { id } = openJob(store, listed);
  store.facts.set(id, smartBeforeFact, report());
  store.facts.set(id, smartAfterFact, report({ pending: 1200, temperature_c: 44 }));
  store.surface.addBadBlocks(
    id,
    [0, 4096, 8192].map((offset) => ({ offset, kind: 'unreadable' })),
  );
  store.jobs.update(id, {
    state: 'failed',
    stage_name: 'surface_validate',
    failure_reason: 'PENDING SECTORS',
    error_text: 'Pending sectors rose from 0 to 1,200 during the test.',
    finished_at: new Date().toISOString(),
    ...ending,
  });
  return jobAlert('burnin_failed', store.jobs.get(id));
}
