import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { BY_SCHEDULE } from '../src/domain/job/schedule.ts';
import { THINNING } from '../src/domain/smart/history.ts';
import type { SelfTestType, SmartReport } from '../src/domain/smart/report.ts';
import { recordEnd } from '../src/jobs/ending.ts';
import { selfTestOrder } from '../src/jobs/start/order.ts';
import { subjectOf } from '../src/jobs/state-changes.ts';
import type { StoredDrive } from '../src/store/drives.ts';
import { smartAfterFact } from '../src/store/facts.ts';
import { MAX_SAMPLES } from '../src/store/samples.ts';
import { now } from '../src/store/sql.ts';
import { openStore, type Store } from '../src/store/store.ts';
import { until } from '../test/support/until.ts';
import { type Figure, percentile, round, secondsFor } from './report.ts';
import { withShelf } from './simulated-shelf.ts';

const [DRIVES, WEEKS, ATTRIBUTES] = [600, 5 * 52, 26];
const [POLL, HOUR] = [5 * 60_000, 3_600_000];
const WEEK = 7 * 24 * HOUR;
/** Every hundredth drive has a counter that rises every two hours, for all five years. */
const isDying = (index: number) => index % 100 === 0;

/** As many attributes as the most talkative disks have, with raw values of up to twelve digits. */
function reportAt(model: SmartReport, index: number, hours: number): SmartReport {
  const attributes = Array.from({ length: ATTRIBUTES }, (_, row) => ({
    ...(model.attributes[row % model.attributes.length] as SmartReport['attributes'][number]),
    id: model.attributes[row]?.id ?? 220 + row,
    raw: row % 2 === 0 ? 0 : Math.floor(hours * 10 ** (row % 8)),
  }));
  const [temperature_c, power_on_hours] = [30 + Math.floor(Math.random() * 12), Math.floor(hours)];
  const reallocated = Math.floor(hours / (isDying(index) ? 2 : 2000));
  return { ...model, temperature_c, power_on_hours, reallocated, attributes };
}

/** Each reading that a real poll would add is too slow to wait for. These are twice as many as stay, at each age. */
function storeReadings(store: Store, drives: StoredDrive[], model: SmartReport): void {
  const end = Date.now();
  const start = end - WEEKS * WEEK;
  const add = (index: number, at: number) =>
    store.history.add(`${drives[index]?.id}`, reportAt(model, index, (at - start) / HOUR), at);
  for (let at = start; at < end; ) {
    const next = at + (THINNING.findLast(({ age }) => end - at > age)?.step ?? 2 * POLL) / 2;
    store.transaction(() => {
      for (const index of drives.keys())
        for (let time = at; time < next; time += isDying(index) ? 2 * HOUR : WEEK) add(index, time);
    });
    at = next;
  }
}

function storeScheduledTest(
  store: Store,
  drive: StoredDrive,
  type: SelfTestType,
  report: SmartReport,
  isLast: boolean,
) {
  const { id: drive_id, host_id, devname, serial, model, size_bytes } = drive;
  const { kind, stages, operator, policy, surface_mode } = selfTestOrder(type, BY_SCHEDULE);
  const job = store.jobs.create({
    ...{ run_id: randomUUID(), workflow_id: `burnin-${drive_id}`, schedule_id: `self-test-${type}` },
    ...{ drive_id, host_id, devname, serial, model, size_bytes, kind, stages, operator, policy, surface_mode },
  });
  const begun = `Self-test of ${serial} (${model}, ${devname}) requested: ${type}_smart.`;
  store.logs.append(job.id, `${begun}\nSelf-test: started.\nSelf-test: passed.`);
  store.audit.record('job_started', begun, subjectOf(job, operator));
  store.jobs.update(job.id, { started_at: now() });
  store.jobs.updateStage(job.id, 0, { state: 'passed', started_at: now(), finished_at: now() });
  store.facts.set(job.id, smartAfterFact, report);
  const samples = type === 'long' && isLast ? MAX_SAMPLES : 2;
  for (let minute = 0; minute < samples; minute++)
    store.samples.add(job.id, 38, new Date(minute * 60_000).toISOString());
  recordEnd(store, job, { state: 'passed' });
}

function storeScheduledTests(store: Store, drives: StoredDrive[], report: SmartReport): void {
  for (let week = 1; week <= WEEKS; week++) {
    const types: SelfTestType[] = (week * 12) % 52 < 12 ? ['short', 'long'] : ['short'];
    store.transaction(() => {
      for (const type of types)
        for (const drive of drives) storeScheduledTest(store, drive, type, report, week === WEEKS);
    });
  }
}

/** 600 drives after five years, with a short self-test every week and a long one every month. */
export function history(): Promise<Figure[]> {
  return withShelf({ count: 1 }, async (app, [serial]) => {
    await until(async () => (await app.http.read(`drives/${serial}`)).smart);
    await app.stop();
    const path = join(app.dataDir, 'app.db');
    const megabytesAfter = (fill: typeof storeReadings) => {
      const store = openStore(path);
      const first = store.drives.require(`${serial}`);
      const drives = Array.from({ length: DRIVES }, (_, index) => ({
        ...first,
        id: `ZH${index}`,
        serial: `ZH${index}`,
      }));
      const report = reportAt(first.smart as SmartReport, 1, 1000);
      store.sightings.save(
        'shelf',
        drives.map(({ smart: _, ...listed }) => listed),
      );
      for (const { id } of drives) store.drives.saveSmart(id, { report, output: '', deviceType: null });
      fill(store, drives, report);
      store.close();
      return statSync(path).size / 1e6;
    };
    const [readings, whole] = [megabytesAfter(storeReadings), megabytesAfter(storeScheduledTests)];
    await app.start();

    /** Until the last byte has come. */
    async function p95(pageOf: (index: number) => string): Promise<number> {
      const times: number[] = [];
      const get = (index: number) => fetch(`${app.url}/api/v1/${pageOf(index)}`).then((reply) => reply.arrayBuffer());
      // The app settles the workflow of each drive when it starts.
      await app.load(20);
      while (times.length < 60) times.push(1000 * (await secondsFor(() => get(times.length))));
      return percentile(times, 0.95);
    }
    const count = async (id: string) => (await app.http.read(`drives/${id}/history`)).readings.length;
    const detail = await p95((index) => `drives/ZH${index + 1}`);
    async function answer(name: string, idOf: (index: number) => string): Promise<Figure> {
      const value = await p95((index) => `drives/${idOf(index)}/history`);
      const beside = `${await count(idOf(0))} readings; ${round(value / detail)} times the drive's detail`;
      return { name, value, unit: 'ms', most: 100, beside };
    }
    return [
      { name: 'Database, with the readings', value: readings, unit: 'MB', most: 1000 },
      { name: 'With the scheduled tests too', value: whole, unit: 'MB', most: 1000 },
      await answer("A drive's history, p95", (index) => `ZH${index + 1}`),
      await answer("A dying drive's newest page, p95", (index) => `ZH${(index % 6) * 100}`),
      { name: 'GET drives p95', value: await p95(() => 'drives'), unit: 'ms' },
    ];
  });
}
