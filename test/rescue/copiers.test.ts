import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { firstMap, piecesIn, withStates } from '../../src/domain/rescue/map.ts';
import { parseStepLog } from '../../src/parsers/step-log.ts';
import { hasTools, pathOf, shippedHelper } from '../support/confined-host.ts';
import { testFolder } from '../support/folder.ts';
import { rangesWithin, SECTOR, walkOver } from './model.ts';

const SIZE = 256 * SECTOR;
const DATA = randomBytes(SIZE);

/** Each makes the reads of $BAD in a plain file fail as a drive's do, and leaves the shipped program as it is. */
const FLAWS = {
  perl: `BEGIN { *CORE::GLOBAL::sysread = sub (*\\$$;$) {
    my $at = -f $_[0] ? sysseek($_[0], 0, 1) : undef;
    for (defined $at ? split ' ', $ENV{BAD} : ()) {
      my ($from, $to) = split /:/;
      $! = $ENV{ERRNO}, return undef if $at < $to && $at + $_[2] > $from;
    }
    CORE::sysread($_[0], \${$_[1]}, $_[2], $_[3] // 0);
  } }`,
  python3: `import os
def readv(fd, rooms, real=os.readv):
    at = os.lseek(fd, 0, os.SEEK_CUR)
    for start, end in (map(int, word.split(':')) for word in os.environ['BAD'].split()):
        if at < end and at + len(rooms[0]) > start:
            raise OSError(int(os.environ['ERRNO']), os.strerror(int(os.environ['ERRNO'])))
    return real(fd, rooms)
os.readv = readv`,
};

/** With $BLOCKS, a write beyond that many fails. */
const LIMITED = 'trap "" XFSZ; [ -z "$BLOCKS" ] || ulimit -f "$BLOCKS"; exec "$0" "$@"';

const listed = (ranges) => ranges.map(({ from, to }) => `${from}:${to}`).join(' ');
const ROUTE = { ranges: [{ from: 0, to: SIZE }], request: 16 * SECTOR, skips: [], strikes: 0 };

describe.each([
  ['perl', 'pl'],
  ['python3', 'py'],
])('the copier in %s', (language, extension) => {
  const it = test.runIf(hasTools(language));

  function copier() {
    const folder = testFolder();
    const [program, source, target] = ['program', 'source', 'target'].map((name) => join(folder, name));
    writeFileSync(program, `${FLAWS[language]}\n${shippedHelper(extension)}`);
    writeFileSync(source, DATA);
    const start = (words, options = {}) =>
      spawnSync('/bin/sh', ['-c', LIMITED, pathOf(language), program, ...words], { encoding: 'utf8', ...options });

    function run(route, bad = [], more = {}) {
      writeFileSync(target, Buffer.alloc(SIZE, '.'));
      const { request: REQUEST, strikes: STRIKES, skips, backward, leave } = route;
      const how = { REQUEST, STRIKES, SKIPS: skips.join(' '), BACKWARD: +!!backward, LEAVE: +!!leave };
      const limits = { SECTOR, SLOW_MS: 60_000, SECONDS_LEFT: 600, STRIDE: 64 * SECTOR, TOTAL: SIZE, PROBES: 0 };
      const env = { ...how, ...limits, BAD: listed(bad), ERRNO: 5, ...more };
      const { status, stdout, stderr } = start(['rescue', source, target], { env, input: listed(route.ranges) });
      const { copy, output } = parseStepLog(`@state over\n${stdout}${stderr}`);
      return { status, ...copy, output, written: readFileSync(target) };
    }
    return { run, start, source, folder };
  }

  it('walks as the simulated one does, and writes just what it tells of', () => {
    const { run, source } = copier();
    const routes = fc.record({
      ranges: rangesWithin(SIZE, { longest: 120 }),
      request: fc.constantFrom(SECTOR, 16 * SECTOR),
      backward: fc.boolean(),
      how: fc.constantFrom({}, { leave: true }, { skips: [3 * SECTOR, 32 * SECTOR] }),
      strikes: fc.nat(3),
    });
    return fc.assert(
      fc.asyncProperty(routes, rangesWithin(SIZE, { longest: 30 }), async ({ how, ...drawn }, flaws) => {
        const marked = drawn.ranges.reduce(
          (map, range) => withStates(map, [{ ...range, state: 'bad' }]),
          firstMap(SIZE, SECTOR, {}),
        );
        const ranges = piecesIn(marked, 'bad');
        const bad = flaws.filter(({ from }) => from > 0);
        fc.pre(ranges.length > 0);
        const route = { skips: [], ...drawn, ...how, ranges: drawn.backward ? ranges.reverse() : ranges };
        const { runs, ...reached } = await walkOver(route, { bad });
        const only = (wanted) => runs.filter(({ result }) => result === wanted).map(({ from, to }) => ({ from, to }));

        const { written, ...told } = run(route, bad);
        expect(told).toMatchObject({ status: 0, copied: only('copied'), failed: only('failed'), reached, output: [] });
        const expected = Buffer.alloc(SIZE, '.');
        for (const { from, to } of told.copied) DATA.copy(expected, from, from, to);
        expect(written.equals(expected)).toBe(true);
        expect(readFileSync(source).equals(DATA)).toBe(true);
      }),
      { seed: 19, numRuns: 40 },
    );
  });

  it('tells of spots that the checksum of the copy agrees with', () => {
    const { run, start, source } = copier();
    const { spots } = run(ROUTE);
    expect(spots).toHaveLength(4);
    for (const { from, to, sum } of spots) {
      const words = new Uint32Array(Uint8Array.from(DATA.subarray(from, to)).buffer);
      expect(sum).toBe(`${words.reduce((total, word) => (total + word) % 2 ** 32)}`);
      expect(start(['sum', source, from, to - from], { env: { BAD: '' } }).stdout).toBe(`ok ${sum}\n`);
    }
  });

  it('stops after one request when its time is up, or when the source answers no other read', () => {
    const { run } = copier();
    const first = { from: 0, to: ROUTE.request };
    expect(run(ROUTE, [], { SECONDS_LEFT: -1 })).toMatchObject({ copied: [first], reached: { position: first.to } });
    expect(run(ROUTE, ROUTE.ranges)).toMatchObject({ status: 0, copied: [], failed: [], dropped: first });
  });

  it("fails, and marks nothing, for an error that is not the drive's", () => {
    const { status, failed, reached, output } = copier().run(ROUTE, [{ from: SIZE / 2, to: SIZE }], { ERRNO: 12 });
    expect({ status, failed, reached }).toEqual({ status: 1, failed: [], reached: null });
    expect(output.join()).toContain('Cannot allocate memory');
  });

  it('fails when a write does, or the target is not the image', () => {
    const { run } = copier();
    expect(run(ROUTE, [], { BLOCKS: 500 })).toMatchObject({ status: 1, unwritten: { errno: 27 } });
    const { status, written } = run(ROUTE, [], { INODE: 1 });
    expect([status, written.equals(Buffer.alloc(SIZE, '.'))]).toEqual([1, true]);
  });

  it('fills with a marker that names the sector', () => {
    const ranges = [{ from: 2 * SECTOR, to: 4 * SECTOR }];
    const { written } = copier().run({ ...ROUTE, ranges }, ROUTE.ranges, { FILL: 'marker' });
    expect(written.toString().replace(/ {2,}/g, '|').replace(/\.+/g, '.')).toBe(
      '.DRIVE-BURNIN UNREAD SECTOR 2|DRIVE-BURNIN UNREAD SECTOR 3|.',
    );
  });
});
