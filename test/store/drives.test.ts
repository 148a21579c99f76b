import { expect, onTestFinished, test, vi } from 'vitest';
import { openStore } from '../../src/store/store.ts';
import { drive } from '../alerts/fixtures.ts';

test('a drive was last polled at the last listing that had it', () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const { drives, sightings } = openStore(':memory:');
  const timesAfter = (day, ids) => {
    vi.setSystemTime(`2030-01-0${day}`);
    sightings.save(
      'default',
      ids.map((id) => drive({ id })),
    );
    return drives.list().map(({ id, present, last_polled_at }) => `${id} ${present} ${last_polled_at[9]}`);
  };
  expect(timesAfter(1, ['A', 'B'])).toEqual(['A true 1', 'B true 1']);
  expect(timesAfter(2, ['A', 'B'])).toEqual(['A true 2', 'B true 2']);
  expect(timesAfter(3, ['A'])).toEqual(['A true 3', 'B false 2']);
  expect(timesAfter(4, [])).toEqual(['A false 3', 'B false 2']);
  expect(timesAfter(5, ['B'])).toEqual(['A false 3', 'B true 5']);
});
