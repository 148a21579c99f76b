import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openStore } from '../../src/store/store.ts';
import { report } from '../alerts/fixtures.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const START = Date.parse('2026-01-01T00:00:00Z');

function historyOf(readings) {
  const store = openStore(':memory:');
  for (const { at, ...values } of readings) store.history.add('ZX100', report(values), at);
  const kept = store.history.read('ZX100', { limit: 1e6 }).readings;
  store.close();
  return kept.map((reading) => ({ ...reading, at: Date.parse(reading.at) }));
}

test('every change of a counter and the peak of heat outlast any thinning', () => {
  const step = fc.record({
    after: fc.oneof(fc.integer({ min: 1, max: HOUR }), fc.integer({ min: 1, max: 90 * DAY })),
    temperature_c: fc.integer({ min: 20, max: 60 }),
    pending: fc.constantFrom(0, 0, 0, 0, 0, 0, 8, null),
  });
  const property = fc.property(fc.array(step, { minLength: 1, maxLength: 150, size: 'max' }), (steps) => {
    let at = START;
    const readings = steps.map(({ after, ...values }) => {
      at += after;
      return { at, ...values };
    });
    const changes = (all) =>
      all
        .filter(({ pending }) => pending !== null)
        .filter(({ pending }, index, known) => pending !== known[index - 1]?.pending)
        .map(({ at, pending }) => [at, pending]);
    const peak = (all) => Math.max(...all.map(({ temperature_c }) => temperature_c));
    const kept = historyOf(readings);
    expect([changes(kept), peak(kept), kept.at(-1).at]).toEqual([changes(readings), peak(readings), at]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('five years leave about five hundred readings, with no gap wider than their age allows', () => {
  const readings = Array.from({ length: 5 * 365 * 8 }, (_, index) => ({
    at: START + index * 3 * HOUR,
    temperature_c: 30 + ((index * 7) % 11),
  }));
  const kept = historyOf(readings);
  expect(kept.length).toBeLessThan(500);
  const allowed = (age) => (age > 113 * DAY ? 14 * DAY : age > 13 * DAY ? 2 * DAY : 12 * HOUR);
  const tooWide = kept
    .slice(1)
    .filter(({ at }, index) => at - kept[index].at > allowed(kept.at(-1).at - kept[index].at));
  expect(tooWide).toEqual([]);
});

test('one reading from a clock that was years ahead does not stop the thinning', () => {
  const day = Array.from({ length: 288 }, (_, index) => ({ at: START + index * 300_000 }));
  expect(historyOf([{ at: START + 3650 * DAY }, ...day]).length).toBeLessThan(70);
});
