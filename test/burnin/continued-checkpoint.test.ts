import { describe, expect, test } from 'vitest';
import { checkpointSchema, FIRST_CHECKPOINT, nextStep, unbegun } from '../../src/domain/scan/checkpoint.ts';
import { continuedCheckpoint } from '../../src/domain/scan/continuation.ts';
import { ruleOnMarks } from '../../src/domain/scan/mark-rules.ts';
import { marksOf } from '../../src/domain/scan/marks.ts';
import { describeStep, planScan } from '../../src/domain/scan/plan.ts';
import { advance, rule } from '../../src/domain/scan/rules.ts';
import { taskFor } from '../../src/domain/scan/task.ts';
import { parseStepLog } from '../../src/parsers/step-log.ts';

const [FIRST, SECOND, THIRD] = ['a1', 'b2', 'c3'].map((pair) => pair.repeat(16));

/** A scan of eight segments that ended at `old`, as the next job has it. */
function continued(mode, old, from = {}) {
  const scan = unbegun(planScan(64 * 2 ** 20, mode));
  const options = { runId: FIRST, holdsData: false, mayErase: false, ...from };
  return { ...scan, checkpoint: continuedCheckpoint(scan.plan, { ...FIRST_CHECKPOINT, ...old }, options) };
}
const next = (scan) => describeStep(nextStep(scan), scan.plan);
const foreign = (scan) => new Map(marksOf(scan).map(({ offset }) => [offset, 'other']));

test("a checkpoint of 0.1.0 is its own job's, and holds no consent", () => {
  const old = { step: 0, launch: 0, launched: false, unclean_runs: 0, suspects: [], round: 0, overlap_seen: false };
  expect(checkpointSchema.parse(old)).toEqual(FIRST_CHECKPOINT);
});

test("a chain of jobs writes the first one's data", () => {
  const second = continued('fast', { step: 4, launched: true, unclean_runs: 3 });
  const third = continued('fast', second.checkpoint, { runId: SECOND });
  const step = nextStep(third);
  expect(third.checkpoint).toMatchObject({ step: 4, launched: false, unclean_runs: 0 });
  expect(taskFor(third, step, THIRD)).toEqual(taskFor(unbegun(third.plan), step, FIRST));
});

test('the rounds of a pattern are given back, and its stamps stay valid', () => {
  const scan = continued('thorough', { step: 9, round: 2 });
  expect(taskFor(scan, nextStep(scan), SECOND)).toMatchObject({ TASK: 'check_stamps', ROUND: 2 });
  const ruling = rule(scan, nextStep(scan), parseStepLog('@state over\n@lost 0\n@end finished'));
  expect([ruling.outcome, ruling.checkpoint.step, ruling.checkpoint.round]).toEqual([undefined, 1, 3]);
});

describe.each([
  ['fast', 5, 'Writing segment 1 of 8'],
  ['fast', 12, 'Writing segment 1 of 8'],
  ['thorough', 13, 'Pattern 0x55, segment 1 of 8'],
  ['thorough', 18, 'Pattern 0x55, segment 1 of 8'],
  ['thorough', 37, 'Pattern 0x00, segment 1 of 8'],
])('a %s scan at step %d', (mode, step, start) => {
  test('clears confirmed data, and then begins its pass again over whatever lies ahead', () => {
    const scan = continued(mode, { step, suspects: [4096] }, { holdsData: true, mayErase: true });
    expect(taskFor(scan, nextStep(scan), SECOND)).toEqual({ TASK: 'clear' });
    scan.checkpoint = advance(scan.checkpoint, nextStep(scan));
    expect([next(scan), marksOf(scan)]).toEqual([start, []]);
    scan.checkpoint = advance(scan.checkpoint, nextStep(scan));
    expect(ruleOnMarks(scan, foreign(scan))).toMatchObject({ gone: { of: 5 } });
  });

  test('begins its pass again if its marks are gone and it may erase, but only once', () => {
    expect(ruleOnMarks(continued(mode, { step }), foreign(continued(mode, { step })))).toHaveProperty('gone');
    const scan = continued(mode, { step }, { mayErase: true });
    scan.checkpoint = ruleOnMarks(scan, foreign(scan)).checkpoint;
    expect([next(scan), marksOf(scan)]).toEqual([start, []]);
    scan.checkpoint = advance(scan.checkpoint, nextStep(scan));
    expect(ruleOnMarks(scan, foreign(scan))).toHaveProperty('gone');
  });
});

test('a scan that had not begun clears once', () => {
  const scan = continued('fast', {}, { holdsData: true, mayErase: true });
  scan.checkpoint = advance(scan.checkpoint, nextStep(scan));
  expect(next(scan)).toBe('Writing segment 1 of 8');
});

test('at 24 TB two places a segment are read, and six more near the start', () => {
  const scan = unbegun(planScan(24e12, 'thorough'));
  scan.checkpoint = { ...FIRST_CHECKPOINT, step: 900 };
  expect(marksOf(scan)).toHaveLength(2 * 350 + 6);
});
