import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../src/store/store.ts';

function storeWithJob() {
  const store = openStore(':memory:');
  onTestFinished(store.close);
  const names = { run_id: 'run', workflow_id: 'burnin-ZL1', drive_id: 'ZL1', devname: 'sda', serial: 'ZL1' };
  const options = { kind: 'burnin', operator: '', policy: 'new', surface_mode: 'thorough', stages: [] };
  return {
    store,
    id: store.jobs.create({ host_id: 'default', ...names, ...options, model: 'HDD', size_bytes: 1e12 }).id,
  };
}

test('a log keeps its first 200 and last 4,800 lines, of 400 characters at most', () => {
  const { store, id } = storeWithJob();
  const numbers = (from, length) => Array.from({ length }, (_, index) => from + index);
  const append = (from, length) => store.logs.append(id, numbers(from, length).join('\n'));
  append(1, 5000);
  expect(store.logs.read(id)).toHaveLength(5000);
  append(5001, 1);
  append(5002, 6998);
  store.logs.append(id, 'x'.repeat(401));
  const kept = [...numbers(1, 200), ...numbers(7201, 4799), 'x'.repeat(400)];
  expect(store.logs.read(id).map(({ text }) => text)).toEqual(kept.map(String));
});

test('two weeks of temperatures stay within 1,000 samples, which span the job and keep its peak', () => {
  const { store, id } = storeWithJob();
  const [minutes, start] = [14 * 24 * 60, Date.parse('2026-01-01')];
  let most = 0;
  for (let minute = 0; minute < minutes; minute += 4) {
    store.samples.add(id, minute === 400 ? 54 : 35 + (minute % 7), new Date(start + minute * 60_000).toISOString());
    if (minute > 3900 && minute < 4100) most = Math.max(most, store.samples.read(id).length);
  }
  const samples = store.samples.read(id);
  expect([most, samples.length <= 1000]).toEqual([1000, true]);
  expect(samples).toContainEqual({ at: '2026-01-01T06:40:00.000Z', temperature_c: 54 });
  expect(new Set(samples.map(({ at }) => at.slice(0, 10))).size).toBe(14);
});

test('at most 1,000 slow reads are listed', () => {
  const { store, id } = storeWithJob();
  for (const first of [0, 600, 1200]) {
    const reads = Array.from({ length: 600 }, (_, index) => ({ offset: (first + index) * 4096, milliseconds: 3000 }));
    store.surface.addSlowReads(id, reads);
  }
  expect(store.surface.map(id).slow_reads).toHaveLength(1000);
});
