import { expect, test } from 'vitest';
import { blankReport } from '../../src/domain/smart/report.ts';
import { selfTestOutcome } from '../../src/domain/smart/self-test.ts';

const entry = (result, hours = 50, type = 'long') => ({ type, result, description: result, hours, lba: null });
const [pass, fail, abort, row] = ['passed', 'failed', 'aborted', 'running'].map((result) => entry(result));
const old = entry('passed', 10);
const ring = Array.from({ length: 21 }, (_, index) => entry('passed', 40 - index));
const alike = Array(20).fill(pass);
const busy = { self_test_running: true };
const status = (self_test_status) => ({ self_test_status });

test.each([
  ['a new pass', [old], [pass, old], {}, 'passed'],
  ['a new failure', [old], [fail, old], {}, 'failed'],
  ['only older passes', [old], [old], status('passed'), 'unclear'],
  ['an empty log and the status of a drive never tested', [], [], status('passed'), 'unclear'],
  ['running with no row', [old], [old], busy, 'running'],
  ['running with a row', [old], [row, old], busy, 'running'],
  ["aborted, then someone else's pass", [old], [pass, abort, old], {}, 'aborted'],
  ["aborted, and someone else's still runs", [old], [row, abort, old], busy, 'aborted'],
  ["failed, then someone else's pass", [], [pass, fail], {}, 'failed'],
  ["passed, then someone else's abort", [], [abort, pass], {}, 'passed'],
  ['a pass of the other type', [old], [entry('passed', 50, 'short'), old], {}, 'unclear'],
  ["the drive's own housekeeping first", [], [fail, entry('passed', 50, 'other')], {}, 'failed'],
  ['an entry just like the last', [pass], [pass, pass], {}, 'passed'],
  ['a full ring', ring, [fail, ...ring.slice(0, 20)], {}, 'failed'],
  ['a full ring that did not move', ring, ring, status('passed'), 'unclear'],
  ['a full ring of equal entries', alike, alike, {}, 'passed'],
  ['a ring that was wholly overwritten', ring, [pass, ...alike], {}, 'unclear'],
  ['wrapped hours', [entry('failed', 65_535)], [entry('passed', 3), entry('failed', 65_535)], {}, 'passed'],
  ['an old row in progress for ever', [row], [pass, row], {}, 'passed'],
  ['our row left in progress by a power cut', [old], [row, old], status('aborted'), 'aborted'],
  ['our row left in progress, under a later pass', [old], [pass, row, old], status('passed'), 'aborted'],
  ['a status but no log', null, null, status('passed'), 'passed'],
  ['a log that could not be read this time', [old], null, status('passed'), 'unclear'],
  ['an abort that only the status shows', [old], [old], status('aborted'), 'aborted'],
  ['0xF0 with no entry yet', [old], [old], { ...status('running'), self_test_running: null }, 'running'],
  ['0xF0 after the entry', [old], [pass, old], { ...status('running'), self_test_running: null }, 'passed'],
])('%s', (_, logBefore, self_test_log, fields, state) => {
  const report = { ...blankReport(), self_test_running: false, self_test_log, ...fields };
  expect(selfTestOutcome({ type: 'long', logBefore, sawRunning: true, report }).state).toBe(state);
});

test.each([[null], [alike]])('with no new entry, a test that was never seen to run proves nothing', (log) => {
  const report = { ...blankReport(), self_test_status: 'passed', self_test_log: log };
  expect(selfTestOutcome({ type: 'long', logBefore: log, sawRunning: false, report })).toEqual({ state: 'unclear' });
});
