import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { acceptanceOf } from '../../src/domain/smart/acceptance.ts';
import { createDriveWatch } from '../../src/monitor/drive-watch.ts';
import { dependencies, drive, openJob, saveReading } from './fixtures.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function watching(environment = {}) {
  const given = dependencies(environment);
  const { store } = given;
  store.sightings.save('default', [drive()]);
  let watch = createDriveWatch(given);
  watch.start();

  /** Lets time pass, and gives the alerts raised since the last call. */
  function after(milliseconds) {
    vi.advanceTimersByTime(1000);
    vi.setSystemTime(Date.now() + milliseconds);
    if (milliseconds > 0) vi.advanceTimersByTime(61_000);
    const alerts = store.alerts.waiting();
    for (const { event_id } of alerts) store.alerts.markHandedOver(event_id);
    return alerts;
  }
  function read(values) {
    saveReading(store, values);
    return after(0);
  }
  function restart(meanwhile = () => {}) {
    watch.stop();
    meanwhile();
    watch = createDriveWatch(given);
    watch.start();
    return after(0);
  }
  return { ...given, after, read, restart };
}

const texts = (alerts) => alerts.map(({ error_text }) => error_text);
const events = (alerts) => alerts.map(({ event }) => event);

test('a counter alerts when it rises: not at first sight, and not at every poll', () => {
  const { read } = watching();
  expect(read({ reallocated: 8 })).toEqual([]);
  expect(read({ reallocated: 16, crc_errors: 2 })).toMatchObject([
    {
      event: 'counter_rising',
      drive: 'sdc',
      serial: 'ZX100',
      size: '12 TB',
      job_id: null,
      error_text: expect.stringMatching(
        /^Reallocated sectors rose from 8 to 16\. CRC errors rose from 0 to 2\..*cable/,
      ),
    },
  ]);
  expect(read({ reallocated: 16, crc_errors: 2 })).toEqual([]);
  expect(texts(read({ reallocated: 17, crc_errors: 2 }))).toEqual(['Reallocated sectors rose from 16 to 17.']);
});

test('a reading that lacks a value is neither a change nor a recovery', () => {
  const { read } = watching();
  const bad = { health_passed: false, temperature_c: 60, reallocated: 4 };
  expect(events(read(bad))).toEqual(['drive_health_failed', 'drive_too_hot']);
  expect(read({ health_passed: null, temperature_c: null, reallocated: null })).toEqual([]);
  expect(events(read({ ...bad, reallocated: 5 }))).toEqual(['counter_rising']);
});

test('pending sectors that clear and come back are news again', () => {
  const { read } = watching();
  expect([0, 8, 0, 2].map((pending) => read({ pending }).length)).toEqual([0, 1, 0, 1]);
});

test('a counter that rises at every poll is told five times a day, and no rise is lost', () => {
  const { read, after } = watching();
  expect(Array.from({ length: 50 }, (_, crc_errors) => read({ crc_errors })).flat()).toHaveLength(5);
  expect(texts(read({ crc_errors: 50, pending: 1 }))).toEqual(['Pending sectors rose from 0 to 1.']);
  expect(texts(after(DAY))).toEqual([expect.stringContaining('CRC errors rose from 5 to 50.')]);
});

test('health alerts when it fails, when more fails, and when it fails again', () => {
  const { read } = watching();
  const attribute = {
    id: 3,
    name: 'Spin_Up_Time',
    value: 9,
    worst: 9,
    threshold: 21,
    prefail: true,
    when_failed: 'now',
  };
  expect(texts(read({ health_passed: false }))).toEqual(['The drive fails its own SMART health check.']);
  expect(read({ health_passed: false })).toEqual([]);
  expect(texts(read({ health_passed: false, attributes: [attribute] }))).toEqual([
    expect.stringContaining('Spin_Up_Time'),
  ]);
  expect(read({})).toEqual([]);
  expect(events(read({ health_passed: false }))).toEqual(['drive_health_failed']);
});

test('heat alerts at the limit, and again only after the drive has cooled by 5 °C', () => {
  const { read } = watching();
  const alerting = [54, 55, 54, 56, 51, 57, 50, 58].filter((temperature_c) => read({ temperature_c }).length > 0);
  expect(alerting).toEqual([55, 58]);
});

test('an NVMe drive has its own limit, and its temperature bit is not bad health', () => {
  const { read } = watching();
  const nvme = { kind: 'nvme', temperature_crit_c: 85, critical_warning: 0 };
  expect(read({ ...nvme, temperature_c: 84 })).toEqual([]);
  const hot = read({ ...nvme, temperature_c: 85, critical_warning: 2, health_passed: false });
  expect(texts(hot)).toEqual(['The drive is at 85 °C, and its limit is 85 °C.']);
});

test("a drive under test is watched, but its heat is the job's business", () => {
  const { read, store } = watching();
  store.jobs.update(openJob(store).id, { state: 'running', started_at: new Date().toISOString() });
  read({});
  expect(events(read({ temperature_c: 60, pending: 1 }))).toEqual(['counter_rising']);
});

test('a restart repeats nothing and misses nothing', () => {
  const { read, restart, store } = watching();
  const bad = { health_passed: false, temperature_c: 60 };
  read(bad);
  expect([...restart(), ...read(bad)]).toEqual([]);
  expect(texts(restart(() => saveReading(store, { ...bad, pending: 3 })))).toEqual([
    'Pending sectors rose from 0 to 3.',
  ]);
});

test('another drive under the same id starts afresh', () => {
  const { read, store } = watching();
  read({});
  store.sightings.save('default', [drive({ model: 'Another' })]);
  expect(read({ reallocated: 90 })).toEqual([]);
});

test.each([
  ['once', 100, []],
  ['daily', 4, [1, 2, 3, 4]],
  ['diminishing', 100, [1, 3, 7, 15, 31, 63, 95]],
])('ALERT_REPEAT=%s over %i days reminds on days %j, across restarts', (alert_repeat, days, expected) => {
  const { read, after, restart } = watching({ alert_repeat });
  read({});
  read({ pending: 8 });
  const reminders = Array.from({ length: days }, (_, index) =>
    texts([...restart(), ...after(DAY)]).map((text) => [index + 1, text]),
  );
  expect(reminders.flat()).toEqual(
    expected.map((day) => [day, 'Reminder: The drive has 8 pending sectors, up from 0.']),
  );
});

test('reminders end with the problem or the drive, and never rest on an old temperature', () => {
  const { read, after, store } = watching({ alert_repeat: 'daily' });
  read({});
  read({ health_passed: false, temperature_c: 60, pending: 8 });
  expect(after(23 * HOUR)).toEqual([]);
  expect(events(after(HOUR))).toEqual(['drive_health_failed', 'counter_rising']);
  expect(events(read({ health_passed: false, temperature_c: 60 }))).toEqual(['drive_too_hot']);
  expect(events(after(DAY))).toEqual(['drive_health_failed']);
  store.sightings.save('default', []);
  expect(after(DAY)).toEqual([]);
});

test('an accepted count has no reminders, until that is undone or the count grows', () => {
  const { store, read, after } = watching({ alert_repeat: 'daily' });
  const accept = () => store.drives.accept('ZX100', acceptanceOf(store.drives.get('ZX100').smart, 'me', ''));
  read({ crc_errors: 0 });
  expect(read({ crc_errors: 87 })).toHaveLength(1);
  accept();
  expect(after(2 * DAY)).toEqual([]);
  store.drives.accept('ZX100', null);
  expect(texts(after(HOUR))).toEqual([expect.stringMatching(/^Reminder: .*87 CRC errors/)]);
  accept();
  expect(texts(read({ crc_errors: 88 }))).toEqual([expect.stringContaining('from 87 to 88')]);
});
