import fc from 'fast-check';
import { PHASES } from '../../src/domain/rescue/phases.ts';
import { firstRequest, walk } from '../../src/simulator/steps/walk.ts';

export const SECTOR = 4096;
export const overlaps = (a, b) => a.from < b.to && b.from < a.to;

/** Ranges of whole sectors, which may overlap. */
export const rangesWithin = (size, { most = 6, longest = 200 } = {}) =>
  fc.array(
    fc
      .tuple(fc.nat(size / SECTOR - 1), fc.integer({ min: 1, max: longest }))
      .map(([at, count]) => ({ from: at * SECTOR, to: Math.min(size, (at + count) * SECTOR) })),
    { maxLength: most },
  );

export const routeOf = ({ cursor, ranges, request, skips }) => ({
  ranges,
  request,
  skips,
  backward: Boolean(PHASES[cursor.phase].backward),
  leave: PHASES[cursor.phase].atError === 'leave',
  strikes: cursor.strikes,
});

/** Walks a drive that fails every read of `bad`, a request at a time, and gives each to `seen`. */
export function walkOver(route, { bad, slow = [], requests = Number.POSITIVE_INFINITY, seen = (_) => {} }) {
  let made = 0;
  return walk(route, async (rest) => {
    const range = firstRequest(rest, route);
    const meets = (ranges) => ranges.some((each) => overlaps(each, range));
    seen(range);
    return { ...range, result: meets(bad) ? 'failed' : meets(slow) ? 'slow' : 'copied', last: ++made >= requests };
  });
}
