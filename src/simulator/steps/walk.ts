import type { Range } from '../../domain/scan/plan.ts';

export interface Route {
  ranges: Range[];
  request: number;
  backward: boolean;
  skips: number[];
  leave: boolean;
  strikes: number;
}

/** One request, or several in a row that were all copied at the usual speed. */
export interface Read extends Range {
  result: 'copied' | 'slow' | 'failed' | 'dropped';
  /** The step's time is up. */
  last?: boolean;
}

/** The first request of what is left of a range. */
export function firstRequest({ from, to }: Range, { request, backward }: Pick<Route, 'request' | 'backward'>): Range {
  if (backward) return { from: Math.max(from, to - 1 - ((to - 1) % request)), to };
  return { from, to: Math.min(to, from - (from % request) + request) };
}

/** The walk of copier.pl. `read` is given what is left of a range, and reads from the end that the walk is at. */
export async function walk(route: Route, read: (rest: Range) => Promise<Read>) {
  const { backward, skips, leave } = route;
  const runs: Read[] = [];
  let { strikes } = route;
  let at = backward ? Number.POSITIVE_INFINITY : 0;
  let over = false;
  for (const { from, to } of route.ranges) {
    if (backward ? at <= from : at >= to) continue;
    at = backward ? Math.min(at, to) : Math.max(at, from);
    while (!over && (backward ? at > from : at < to)) {
      const got = await read(backward ? { from, to: at } : { from: at, to });
      at = backward ? got.from : got.to;
      if (got.result === 'copied') strikes = 0;
      else if (skips.length > 0) at += (backward ? -1 : 1) * (skips[Math.min(strikes++, skips.length - 1)] ?? 0);
      else if (leave && got.result !== 'slow') at = backward ? from : to;

      const result = got.result === 'slow' ? 'copied' : got.result;
      const run = runs.at(-1);
      if (run?.result === result && (backward ? run.from === got.to : run.to === got.from))
        Object.assign(run, backward ? { from: got.from } : { to: got.to });
      else runs.push({ from: got.from, to: got.to, result });
      over = result === 'dropped' || got.last === true;
    }
    if (over && (backward ? at > from : at < to)) break;
  }
  return { runs, position: Math.max(0, at), strikes };
}
