import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstMap, withStates } from '../../src/domain/rescue/map.ts';
import { parseMapfile } from '../../src/domain/rescue/mapfile.ts';
import { mapfileOfRescue } from '../../src/domain/rescue/overview.ts';
import { PHASE_NAMES } from '../../src/domain/rescue/phases.ts';
import { hasTools } from '../support/confined-host.ts';
import { testFolder } from '../support/folder.ts';

test('reads all three ways to write a number, comments, any line ending, and a status line with no pass', () => {
  const text = '\uFEFF# Rescue Logfile\r\n0x0  +  # done\r\n\r\n0\t01000 +\n512 0X200 * # here\r0x400 0 ?\n0x400 512 -';
  expect(parseMapfile(text)).toEqual({
    stretches: [
      { from: 0, to: 512, state: 'rescued' },
      { from: 512, to: 1024, state: 'untrimmed' },
      { from: 1024, to: 1536, state: 'given_bad' },
    ],
    end: { offset: 1536, line: 7 },
  });
});

test.each([
  ['', /^line 1: it ends before its first range/],
  ['0 512 +', /^line 1: expected the status line/],
  ['0 ? 1\n0 512', /^line 2: expected a position, a size and a status/],
  ['0 ? 1\n0 512 +#', /^line 2: "\+#" is not a status/],
  ['0 ? 1\n0 -512 +', /^line 2: "-512" is not a number/],
  ['0 ? 1\n089 512 +', /^line 2: "089" is not a number/],
  ['0 ? 1\n0 0x7FFFFFFFFFFFFFFF ?', /^line 2: "0x7FFFFFFFFFFFFFFF" is not a number/],
  ['0 ? 1\n0 512 +\n# and\n256 512 +', /^line 4: it starts at byte 256, and so overlaps/],
  [`0 ? 1\n${' '.repeat(2 ** 23)}`, /^line 2: it goes past the limit/],
])('names the line and the cause: %#', (text, problem) => {
  expect(parseMapfile(text).problem).toMatch(problem);
});

test('any text is read or refused', () => {
  const word = fc.constantFrom('0', '0x', '0x10', '077', '+', '?', '-', '#', ' ', '\n', '1e3', 'constructor', '\0');
  fc.assert(
    fc.property(fc.array(word, { maxLength: 30 }), (words) => {
      const parsed = parseMapfile(`0 ? 1\n${words.join(' ')}`);
      if (parsed.problem) expect(parsed.problem).toMatch(/^line \d+: /);
      else for (const { from, to } of parsed.stretches) expect(to).toBeGreaterThan(from);
    }),
    { seed: 19, numRuns: 2000 },
  );
});

test('a sector that is only partly finished is untried, also where two ranges finish it together', () => {
  const { stretches } = parseMapfile('0 ? 1\n0 700 +\n700 324 +\n1024 600 +\n1624 424 -');
  expect(firstMap(2048, 512, { mapfile: stretches }).map(({ to, state }) => [to, state])).toEqual([
    [1536, 'rescued'],
    [2048, 'untried'],
  ]);
});

test.runIf(hasTools('ddrescue')).each(PHASE_NAMES)('ddrescue continues from a rescue in the phase %s', (phase) => {
  const [source, target, file] = ['source', 'target', 'map'].map((name) => join(testFolder(), name));
  const states = ['rescued', 'untried', 'untrimmed', 'unscraped', 'bad', 'given_bad', 'rescued'];
  const map = withStates(
    firstMap(7 * 4096, 512, {}),
    states.map((state, index) => ({ from: index * 4096, to: (index + 1) * 4096, state })),
  );
  writeFileSync(source, Buffer.alloc(7 * 4096, 's'));
  writeFileSync(target, Buffer.alloc(7 * 4096, 't'));
  writeFileSync(file, mapfileOfRescue(1, { map, cursor: { phase, pass: 3, position: 6 * 4096 } }));
  execFileSync('ddrescue', ['--quiet', '--retry-passes=1', source, target, file]);
  expect(readFileSync(target, 'utf8').replace(/(.)\1{4095}/g, '$1')).toBe('tssssst');
  expect(parseMapfile(readFileSync(file, 'utf8')).stretches).toEqual([{ from: 0, to: 7 * 4096, state: 'rescued' }]);
});
