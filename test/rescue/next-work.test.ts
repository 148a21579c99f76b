import fc from 'fast-check';
import { expect, test } from 'vitest';
import { firstMap, lengthOf, piecesIn, totalsOf } from '../../src/domain/rescue/map.ts';
import { afterWalk, FIRST_CURSOR, nextWork } from '../../src/domain/rescue/next-work.ts';
import { firstRequest, walk } from '../../src/simulator/steps/walk.ts';
import { overlaps, rangesWithin, routeOf, SECTOR, walkOver } from './model.ts';

const SIZE = 3001 * SECTOR;
const GIB = 2 ** 30;

/** Runs a rescue to its end. `seen` gets each read, with the phase that made it. */
async function play(rescue, drive, seen) {
  for (let steps = 0; steps < 20_000; steps++) {
    const work = nextWork(rescue);
    const { phase } = work.cursor;
    if (phase === 'done') return rescue;
    const bad = phase === 'fill' ? [] : drive.bad;
    const { runs, ...reached } = await walkOver(routeOf(work), { ...drive, bad, seen: (range) => seen(range, phase) });
    const only = (wanted) => runs.filter(({ result }) => result === wanted);
    rescue = { ...rescue, ...afterWalk(rescue.map, work, { copied: only('copied'), failed: only('failed'), reached }) };
  }
  throw new Error('It does not end.');
}

const sectorsOf = (ranges) =>
  new Set(ranges.flatMap(({ from, to }) => Array.from({ length: (to - from) / SECTOR }, (_, n) => from / SECTOR + n)));
const sorted = (sectors) => [...sectors].sort((a, b) => a - b);

const stretches = (states) =>
  fc
    .array(fc.tuple(fc.integer({ min: 1, max: 900 }), fc.constantFrom(...states)), { minLength: 1, maxLength: 8 })
    .map((parts) => {
      const endOf = (index) => Math.min(SIZE, SECTOR * parts.slice(0, index).reduce((sum, [count]) => sum + count, 0));
      return parts
        .map(([, state], index) => ({ from: endOf(index), to: endOf(index + 1), state }))
        .filter(({ from, to }) => from < to);
    });

test('whatever the drive, the mapfile and the domain, it ends, covers everything and reads nothing finished', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ bad: rangesWithin(SIZE), slow: rangesWithin(SIZE), requests: fc.constantFrom(1, 7, 500) }),
      fc.option(stretches(['untried', 'untrimmed', 'unscraped', 'given_bad', 'rescued']), { nil: undefined }),
      fc.option(stretches(['untried', 'rescued']), { nil: undefined }),
      fc.nat(2),
      async (drive, mapfile, domain, retries) => {
        const map = firstMap(SIZE, SECTOR, { mapfile, domain });
        const wanted = sectorsOf(map.filter(({ wanted }) => wanted));
        const [finished, givenBad] = ['rescued', 'given_bad'].map((state) => sectorsOf(piecesIn(map, state)));
        const [failed, filled] = [new Map(), new Set()];
        function seen(range, phase) {
          const fails = drive.bad.some((each) => overlaps(each, range));
          for (const sector of sectorsOf([range])) {
            if (finished.has(sector) || !wanted.has(sector)) throw new Error(`${phase} went over sector ${sector}.`);
            if (phase === 'fill') filled.add(sector);
            else if (!fails) finished.add(sector);
            else if (/trim|scrape|retry/.test(phase)) failed.set(sector, (failed.get(sector) ?? 0) + 1);
          }
        }
        const first = { map, cursor: FIRST_CURSOR, sector_bytes: SECTOR, retries, fill: 'zeros' };
        const end = (await play(first, drive, seen)).map;

        const bad = sectorsOf(drive.bad);
        const lost = sorted(wanted).filter((sector) => !finished.has(sector));
        expect(lost.filter((sector) => !bad.has(sector) && !(retries === 0 && givenBad.has(sector)))).toEqual([]);
        expect(sorted(sectorsOf(piecesIn(end, 'rescued')))).toEqual(sorted(finished));
        expect(sorted(sectorsOf(piecesIn(end, 'bad', 'given_bad')))).toEqual(lost);
        expect(sorted(filled)).toEqual(sorted(failed.keys()));
        for (const [sector, tries] of failed) expect(tries).toBe(retries + (givenBad.has(sector) ? 0 : 1));
        expect(end.map(({ from }) => from)).toEqual([0, ...end.slice(0, -1).map(({ to }) => to)]);
        expect(end.filter(({ wanted }) => !wanted)).toEqual(map.filter(({ wanted }) => !wanted));
      },
    ),
    { seed: 19, numRuns: 120 },
  ));

test('on 24 TB it has all but a dead band of 2 TB within 20 errors', async () => {
  const size = 22_352 * GIB;
  const band = { from: 9000 * GIB + 123 * SECTOR, to: 10_863 * GIB + 7 * SECTOR };
  let [map, cursor, errors] = [firstMap(size, SECTOR, {}), FIRST_CURSOR, 0];
  for (;;) {
    const work = nextWork({ map, cursor, sector_bytes: SECTOR, retries: 1, fill: 'zeros' });
    if (totalsOf(map).rescued_bytes >= size - lengthOf([band]) - 2 ** 21) break;
    const route = routeOf(work);
    // All that is clear of the band at once, as 90 million requests would take too long.
    const { runs, ...reached } = await walk(route, async (rest) => {
      const first = firstRequest(rest, route);
      if (overlaps(first, band)) return { ...first, result: ++errors && 'failed' };
      if (!overlaps(rest, band)) return { ...rest, result: 'copied' };
      const clear = route.backward
        ? { from: Math.ceil(band.to / route.request) * route.request }
        : { to: band.from - (band.from % route.request) };
      return { ...rest, ...clear, result: 'copied' };
    });
    const only = (wanted) => runs.filter(({ result }) => result === wanted);
    ({ map, cursor } = afterWalk(map, work, { copied: only('copied'), failed: only('failed'), reached }));
    expect(errors).toBeLessThanOrEqual(20);
  }
  expect(errors).toBeGreaterThan(0);
});
