import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { createHostWatch } from '../../src/monitor/host-watch.ts';
import { audited, dependencies } from './fixtures.ts';

const MINUTE = 60_000;

beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());

function watchHost() {
  const given = dependencies({ ssh_host: 'nas', poll_interval_seconds: 0.01 });
  let listener;
  const status = vi.fn(() => ({ state: 'up' }));
  const watch = createHostWatch({
    ...given,
    host: { id: 'default', settings: given.settings, status, onStatus: (each) => (listener = each) },
  });
  watch.start();
  onTestFinished(watch.stop);
  return {
    store: given.store,
    becomes(state) {
      const now = { state, since: new Date().toISOString(), error: state === 'down' ? 'No route.' : null };
      status.mockReturnValue(now);
      listener(now);
    },
    async alertsAfter(minutes) {
      vi.setSystemTime(Date.now() + minutes * MINUTE);
      status.mockClear();
      await vi.waitUntil(() => status.mock.calls.length > 1, { timeout: MINUTE, interval: 10 });
      return given.store.alerts.waiting();
    },
  };
}

test('each absence is audited, and each that lasts ten minutes alerts once', async () => {
  const { store, becomes, alertsAfter } = watchHost();
  becomes('down');
  expect(await alertsAfter(9)).toEqual([]);
  becomes('up');
  becomes('down');
  expect(await alertsAfter(9)).toEqual([]);
  expect(await alertsAfter(1)).toMatchObject([
    { event: 'host_unreachable', error_text: expect.stringMatching(/^nas has been unreachable for 10 .*No route/) },
  ]);
  expect(await alertsAfter(60)).toHaveLength(1);
  becomes('up');
  becomes('down');
  expect(await alertsAfter(10)).toHaveLength(2);
  expect([audited(store, 'ssh_lost').length, audited(store, 'ssh_restored').length]).toEqual([3, 2]);
});
