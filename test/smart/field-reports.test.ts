import { describe, expect, test } from 'vitest';
import { EXPECTED, fieldReport, inspected, PASTES, summary } from './samples.ts';

describe.each(EXPECTED)('%s', (name, { verdict, reported_in, ...readings }) => {
  const text = fieldReport(name);

  test('gets its verdict and its readings', () => {
    const inspection = inspected(text);
    expect(verdict).toContain(inspection.verdict);
    expect(inspection).toMatchObject(readings);
  });

  test('has the same verdict as a used drive, unless old damage is all that it shows', () => {
    expect(summary(text, 'used')).toBe(name === 'nvme-cli-media-errors' ? 'warn media_errors' : summary(text));
  });

  test('is judged alike however it was pasted', () => {
    for (const [how, paste] of Object.entries(PASTES)) expect(summary(paste(text)), how).toBe(summary(text));
    expect(summary(text.trim())).toBe(summary(text));
    expect(summary(text.replace(/\r?\n/g, '<br>'))).toBe(summary(text));
  });

  test('is refused, with that as the cause, once it has lost its line breaks', () => {
    for (const joined of [/\r?\n/g, /(?<=\S)\r?\n(?=.)/g].flatMap((end) => [
      text.replace(end, ' '),
      text.replace(end, ''),
    ]))
      expect(summary(joined)).toMatch(/^unknown .*lost its line breaks/);
  });
});

test("a terminal's wrap, in the middle of a word, is read as if whole", () => {
  const folded = (name) => fieldReport(name).replace(/^(.{80})(?=.)/gm, '$1\n');
  expect(summary(folded('ata-too-hot'))).toBe('warn attribute_190');
  expect(inspected(folded('ata-hours-offset')).attributes).toHaveLength(6);
});

test('a failed self-test that no row can be made of is no pass', () => {
  const text = fieldReport('ata-wrapped-by-mail').replace('2100         7814000', 'and so on.');
  expect(summary(text)).toMatch(/^unknown .*row of a failed self-test is incomplete/);
});

test.each([
  [
    'healthy-sas',
    'No Self-tests have been logged',
    'SMART Self-test log\n# 1  Background long   Failed in segment -->       7    2090\n1234567 [0x3 0x11 0x0]',
  ],
  ['healthy-nvme', /Completed without error.*/, 'Completed: failed segments   2100\n1234567     1   7   -    -'],
])('a wrapped failure in %s is read', (name, whole, wrapped) => {
  expect(inspected(fieldReport(name).replace(whole, wrapped))).toMatchObject({
    verdict: 'warn',
    self_test_log: [{ result: 'failed', lba: 1234567 }],
  });
});
