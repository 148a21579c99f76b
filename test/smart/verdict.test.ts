import { expect, test } from 'vitest';
import { temperatureLimits } from '../../src/domain/drive/temperature.ts';
import { compareCounters } from '../../src/domain/smart/counters.ts';
import { blankReport } from '../../src/domain/smart/report.ts';
import { judgeSmart, smartHealth } from '../../src/domain/smart/verdict.ts';

const report = (fields) => ({ ...blankReport(), kind: 'ata', health_passed: true, ...fields });
const findings = (fields, policy = 'new', before = undefined) =>
  judgeSmart(report(fields), { policy, baseline: before && report(before) });
const judged = (...args) => findings(...args).map(({ reason }) => reason ?? 'warn');
const attribute = (prefail, when_failed) => ({
  attributes: [{ id: 3, name: 'Spin_Up_Time', value: 20, worst: 19, threshold: 21, prefail, when_failed }],
});
const failedTest = { type: 'long', result: 'failed', description: 'Completed: read failure', hours: 9, lba: 77 };

test.each([
  ['reallocated', 'REALLOCATED SECTORS', 'warn', 'REALLOCATED SECTORS'],
  ['grown_defects', 'REALLOCATED SECTORS', 'warn', 'REALLOCATED SECTORS'],
  ['pending', 'PENDING SECTORS', 'PENDING SECTORS', 'PENDING SECTORS'],
  ['offline_uncorrectable', 'UNCORRECTABLE SECTORS', 'UNCORRECTABLE SECTORS', 'UNCORRECTABLE SECTORS'],
  ['uncorrected_errors', 'UNCORRECTABLE SECTORS', 'warn', 'UNCORRECTABLE SECTORS'],
  ['media_errors', 'UNCORRECTABLE SECTORS', 'warn', 'UNCORRECTABLE SECTORS'],
  ['reported_uncorrectable', 'warn', 'warn', 'UNCORRECTABLE SECTORS'],
  ['spin_retries', 'warn', 'warn', 'warn'],
  ['command_timeouts', 'warn', 'warn', 'warn'],
  ['crc_errors', 'warn', 'warn', 'warn'],
])('%s above 0: %s if new, %s if used, %s if it grows', (key, ifNew, ifUsed, ifGrown) => {
  expect(judged({ [key]: 0 })).toEqual([]);
  expect(judged({ [key]: 8 }, 'new', { [key]: 8 })).toEqual([ifNew]);
  expect(judged({ [key]: 8 }, 'used', { [key]: 8 })).toEqual([ifUsed]);
  expect(judged({ [key]: 8 }, 'used', { [key]: null })).toEqual([ifUsed]);
  for (const policy of ['new', 'used']) expect(judged({ [key]: 8 }, policy, { [key]: 0 })).toEqual([ifGrown]);
  expect(findings({ [key]: 1200 })[0].text).toContain('1,200');
});

test.each([
  ['failed health', { health_passed: false }, ['SMART HEALTH']],
  ['a pre-fail attribute failing now', attribute(true, 'now'), ['SMART HEALTH']],
  ['a pre-fail attribute that once failed', attribute(true, 'past'), ['warn']],
  ['an age attribute at its threshold', attribute(false, 'now'), ['warn']],
  ["NVMe's temperature bit alone", { health_passed: false, critical_warning: 2 }, ['warn']],
  ['another NVMe warning beside it', { health_passed: false, critical_warning: 6 }, ['SMART HEALTH']],
  ['an NVMe warning with passed health', { critical_warning: 0x40 }, ['SMART HEALTH']],
  ['an earlier failed self-test', { self_test_log: [failedTest] }, ['warn']],
  ['FARM hours 25 ahead', { power_on_hours: 30, farm_hours: 55 }, ['warn']],
  ['FARM hours 24 ahead', { power_on_hours: 30, farm_hours: 54 }, []],
  ['type 2 protection', { protection_type: 2 }, ['warn']],
  [
    'failures before warnings',
    { ...attribute(false, 'now'), crc_errors: 1, pending: 1 },
    ['PENDING SECTORS', 'warn', 'warn'],
  ],
])('%s, under both policies', (_, fields, expected) => {
  for (const policy of ['new', 'used']) expect(judged(fields, policy)).toEqual(expected);
});

test('rising CRC errors are blamed on the cable, under the same key as steady ones', () => {
  const [steady] = findings({ crc_errors: 87 }, 'new', { crc_errors: 87 });
  const [rising] = findings({ crc_errors: 90 }, 'new', { crc_errors: 87 });
  expect(steady.text).not.toContain('cable');
  expect(rising).toMatchObject({ key: steady.key, text: expect.stringMatching(/87 to 90.*cable or backplane/) });
});

test('a self-test that fails during the job is not called an earlier one', () => {
  const found = findings({ self_test_log: [failedTest] }, 'new', { self_test_log: [] });
  expect(found.map(({ key }) => key)).toEqual(['later_self_test']);
});

test('the health in the drive list needs more than the word PASSED', () => {
  const reports = [null, report({}), report({ pending: 0 }), report({ reallocated: 1 }), report({ pending: 1 })];
  expect(reports.map((each) => smartHealth(each))).toEqual(['unknown', 'unknown', 'passed', 'warning', 'failed']);
});

test('only the counters that a drive has are compared', () => {
  expect(compareCounters(report({}), report({ pending: 2 }))).toEqual([
    { key: 'pending', label: 'Pending sectors', before: null, after: 2 },
  ]);
});

test('an NVMe drive that gives no limits gets 70 and 80 °C', () => {
  const limits = temperatureLimits(report({ kind: 'nvme' }), { temp_warn_c: 46, temp_crit_c: 55 });
  expect(limits).toEqual({ warn: 70, critical: 80, resume: 75 });
});
