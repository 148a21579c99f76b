import { listOf, runsSteps } from '../../src/domain/job/named-plans.ts';
import { FIRST_RESCUE_CHECKPOINT } from '../../src/domain/rescue/checkpoint.ts';
import { firstMap, totalsOf, withStates } from '../../src/domain/rescue/map.ts';
import { inherit } from '../../src/jobs/start/continuation.ts';
import { rescueCheckpointFact, rescueTermsFact, smartAfterFact, smartBeforeFact } from '../../src/store/facts.ts';
import { addJob, listed, report, saveSmart } from '../api/support.ts';

// States that would take a real host days, written straight to the store that the real API then serves.

const HOUR_MS = 3_600_000;
const stagesOf = (plan) => ['precheck', ...listOf(plan), 'final_check'];
const STAGES = stagesOf('standard');
/** The index of the surface scan among them. */
export const SCAN = 3;
const STAGE_HOURS = [0.001, 0.03, 17, 96, 0.001];
const SIZE = 12e12;
const SEGMENT = SIZE / 160;

const hoursFromNow = (hours) => new Date(Date.now() + hours * HOUR_MS).toISOString();
export const letters = (index) =>
  (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));

export const serialOf = (index) => `SHELF${String(index + 1).padStart(3, '0')}`;

/** `changes` has what is special about a drive, by its index. */
export function seedDrives(store, count, changes = {}) {
  const drives = Array.from({ length: count }, (_, index) =>
    listed(serialOf(index), { devname: `sd${letters(index)}`, ...changes[index] }),
  );
  store.sightings.save('default', drives);
  for (const { id } of drives) saveSmart(store, id);
  return drives;
}

/** A burn-in that is `percent` of the way through its surface scan. */
export function seedScan(store, { id, devname, model }, percent, more = {}) {
  const job = addJob(store, id, { devname, model, stages: STAGES, ...more });
  let hours = -113;
  for (const index of STAGES.slice(0, SCAN).keys()) {
    const started_at = hoursFromNow(hours);
    hours += STAGE_HOURS[index];
    store.jobs.updateStage(job.id, index, {
      state: 'passed',
      percent: 100,
      started_at,
      finished_at: hoursFromNow(hours),
    });
  }
  store.jobs.updateStage(job.id, SCAN, { state: 'running', percent, started_at: hoursFromNow(hours) });
  store.jobs.update(job.id, {
    state: 'running',
    stage_name: 'surface_validate',
    percent,
    bytes_per_second: 210e6,
    started_at: hoursFromNow(-113),
    eta_at: hoursFromNow(100 - percent),
  });
  return job;
}

function endInScan(store, { id }, percent, ending, hoursAgo) {
  // A stage that ended in the millisecond of its job's making would pass for an inherited one.
  const finished_at = hoursFromNow(-hoursAgo + 1e-6);
  store.jobs.updateStage(id, SCAN, { state: ending.state, percent, finished_at });
  store.jobs.update(id, { ...ending, finished_at });
  return store.jobs.get(id);
}

/** A burn-in that began 113 hours ago, and ended in its surface scan. */
export const seedEndedScan = (store, drive, percent, ending, hoursAgo = 0) =>
  endInScan(store, seedScan(store, drive, percent), percent, ending, hoursAgo);

/** A job that took up the earlier one's scan `from` hours ago, and ended `to` hours ago. */
export function seedContinuation(store, earlier, { from, to, percent, ending }) {
  const job = addJob(store, earlier.drive_id, { stages: STAGES });
  inherit(store, job, earlier, { holdsData: false, mayErase: false });
  const started_at = hoursFromNow(-from);
  store.jobs.update(job.id, { started_at });
  store.jobs.updateStage(job.id, SCAN, { started_at });
  return endInScan(store, job, percent, ending, to);
}

/** A job of this plan whose stages took an hour each. It passed, unless it was cancelled halfway through a stage. */
export function seedPlan(store, { id: driveId, devname }, plan, { cancelledIn = Infinity, earlier = null } = {}) {
  const job = addJob(store, driveId, { devname, stages: stagesOf(plan) });
  if (earlier) inherit(store, job, earlier, { holdsData: false, mayErase: false });
  const begun = Date.parse(job.created_at) - (earlier ? 0 : 50 * HOUR_MS);
  const hour = (count) => new Date(begun + count * HOUR_MS).toISOString();
  const reached = job.stages.slice(0, cancelledIn + 1);
  for (const [index, stage] of reached.entries()) {
    const [state, percent] = index === cancelledIn ? ['cancelled', 50] : ['passed', 100];
    store.jobs.updateStage(job.id, index, { state, percent, started_at: hour(index), finished_at: hour(index + 1) });
    const end = runsSteps(stage) ? ((stage.options.to_byte ?? SIZE) * percent) / 100 : 0;
    for (let offset = 0; offset < end; offset += SIZE / 12) {
      const bytes_per_second = 260e6 - offset / 1e5;
      store.surface.saveSegment(job.id, index, { offset, length: SIZE / 12, verified: true, bytes_per_second });
    }
  }
  const state = cancelledIn === Infinity ? 'passed' : 'cancelled';
  store.jobs.update(job.id, { state, started_at: hour(0), finished_at: hour(reached.length) });
  return store.jobs.get(job.id);
}

/** The fullest report that there can be: every kind of finding, and more of each than is listed. */
export function seedWorstFailure(store, drive, more = {}, scan = { stage: 'surface_validate', mode: 'fast' }) {
  const { id } = seedScan(store, drive, 80, {
    stages: STAGES.with(SCAN, scan),
    surface_mode: 'fast',
    policy: 'used',
  });
  const counters = { offline_uncorrectable: 0, reported_uncorrectable: 0, spin_retries: 1, command_timeouts: 3 };
  const before = {
    ...counters,
    crc_errors: 87,
    firmware: 'FW01',
    farm_hours: 28_000,
    wear_percent: 3,
    spare_percent: 98,
  };
  store.facts.set(id, smartBeforeFact, report(before));
  store.facts.set(id, smartAfterFact, report({ ...before, pending: 24, power_on_hours: 115 }));
  store.transaction(() => {
    for (let at = 0; at < 128; at++) {
      const bytes_per_second = at === 70 ? 40e6 : 260e6 - at * at * 5000;
      store.surface.saveSegment(id, SCAN, {
        offset: at * SEGMENT,
        length: SEGMENT,
        verified: at < 120,
        bytes_per_second,
      });
      store.samples.add(id, Math.round(40 + 5 * Math.sin(at / 9)), hoursFromNow(at * 0.88 - 113));
      store.logs.append(id, `Segment ${at + 1} of 160 was read back with 0 bad blocks.`);
    }
  });
  const offsets = Array.from({ length: 40 }, (_, index) => 4096 * (2_200_000_000 + index * 1000));
  store.surface.addBadBlocks(
    id,
    offsets.map((offset) => ({ offset, kind: 'unreadable' })),
  );
  store.surface.addSlowReads(
    id,
    offsets.map((offset, index) => ({ offset: offset / 2, milliseconds: 2100 + index })),
  );
  store.logs.append(id, `Bad block at byte ${offsets[0]}: unreadable.`);
  for (const key of 'abcdef') {
    store.jobs.warn(
      id,
      key,
      `Warning ${key}: the FARM log shows 28,000 power-on hours, but SMART shows 2, so this is a used drive whose counter was reset.`,
    );
  }
  const ending = {
    state: 'failed',
    error_text: 'The surface scan found 40 bad blocks; the limit is 0.',
    finished_at: hoursFromNow(0),
  };
  store.jobs.updateStage(id, SCAN, ending);
  store.jobs.update(id, { ...ending, failure_reason: 'SURFACE VALIDATE', ...more });
  return store.jobs.get(id);
}

/** A rescue that is halfway, with every state in its map, and one bad sector. */
export function seedRescue(store, { id, devname, model, size_bytes }, target, more = {}) {
  const row = { kind: 'rescue', stages: ['rescue'], devname, model, size_bytes, target_id: target.id };
  const job = addJob(store, id, { ...row, ...more });
  const part = (from, to, state) => ({ from: (size_bytes / 100) * from, to: (size_bytes / 100) * to, state });
  const whole = firstMap(size_bytes, 512, {
    domain: [part(0, 90, 'rescued')],
    mapfile: [part(0, 20, 'rescued'), part(20, 21, 'untrimmed'), part(21, 22, 'unscraped'), part(22, 47, 'rescued')],
  });
  const map = withStates(whole, [{ from: size_bytes / 8, to: size_bytes / 8 + 512, state: 'bad' }]);
  const terms = { sector_bytes: 512, retries: 1, fill: 'zeros', continues: false, target: null, image: null };
  store.facts.set(job.id, rescueTermsFact, terms);
  store.facts.set(job.id, rescueCheckpointFact, FIRST_RESCUE_CHECKPOINT);
  store.rescueMaps.save(job.id, map);
  const progress = { state: 'running', percent: 50, started_at: hoursFromNow(-20) };
  store.jobs.updateStage(job.id, 0, progress);
  store.jobs.update(job.id, { ...progress, ...totalsOf(map), stage_name: 'rescue', bytes_per_second: 180e6 });
  return job;
}

export const BOOT = { availability: 'in_use', availability_reason: 'It is the boot drive.' };
export const OLD_POOL = { availability: 'has_data', availability_reason: 'It holds the exported pool tank.' };

/** SHELF001 is locked, 002 has failed, 003 is running, 004 is an SSD with data, and 005 and 006 are free. */
export function seedShelf(store) {
  const drives = seedDrives(store, 6, { 0: BOOT, 3: OLD_POOL });
  saveSmart(store, 'SHELF004', { solid_state: true, wear_percent: 7, spare_percent: 99, farm_hours: 28_000 });
  const failed = seedWorstFailure(store, drives[1]);
  const running = seedScan(store, drives[2], 40);
  store.audit.record('job_failed', failed.error_text, { drive_id: failed.drive_id, job_id: failed.id });
  return { failed, running };
}

/**
 * Five years of a drive that passed its burn-in, with a short test each week and a long one each month. It was found
 * with 3 spin retries, a bad cable gave it 87 CRC errors in its second year, and it reallocated 8 sectors ten days ago.
 */
export function seedLife(store, { id }) {
  const DAYS = 5 * 365;
  const daysAgo = (days) => hoursFromNow(-24 * days);
  const smartAt = (days) => ({
    temperature_c: { 0: 29, 700: 49 }[days] ?? Math.round(36 + 4 * Math.sin(days / 58) + 2 * Math.sin(days * 2.1)),
    power_on_hours: Math.round(24 * (DAYS - days)),
    spin_retries: 3,
    crc_errors: Math.round(Math.min(87, Math.max(0, 1300 - days))),
    reallocated: days > 10 ? 0 : 8,
  });
  function ran(days, length, more, state = 'passed', ending = {}) {
    const job = addJob(store, id, more);
    store.jobs.update(job.id, { state, started_at: daysAgo(days), finished_at: daysAgo(days - length), ...ending });
    return job;
  }
  return store.transaction(() => {
    const burnIn = ran(DAYS, 6, { stages: STAGES });
    store.facts.set(burnIn.id, smartAfterFact, report(smartAt(DAYS - 6)));
    for (let days = DAYS; days >= 0; days -= days > 30 ? 1 : 0.25) {
      store.history.add(id, report(smartAt(days)), Date.parse(daysAgo(days)));
      const stage = days % 28 === 0 ? 'long_smart' : 'short_smart';
      const scheduled = { kind: 'self_test', stages: [stage], schedule_id: 'self-test-1', operator: 'Schedule' };
      const failure = { failure_reason: 'LONG SMART', error_text: 'The long self-test failed: read failure.' };
      if (days === 280) ran(days, 0.5, scheduled, 'failed', failure);
      else if (days % 7 === 0 && days > 0 && days < DAYS - 6) ran(days, 0.01, scheduled);
    }
    saveSmart(store, id, smartAt(0));
    return burnIn;
  });
}
