import type { Range } from '../scan/plan.ts';

/** The states of GNU ddrescue, and `given_bad`: what an imported mapfile calls bad, and this job has yet to try. */
export type PieceState = 'untried' | 'untrimmed' | 'unscraped' | 'bad' | 'given_bad' | 'rescued';

export interface Stretch extends Range {
  state: PieceState;
}

export interface Piece extends Stretch {
  /** Whether it is inside the domain. Nothing else is read or written. */
  wanted: boolean;
}

/** Pieces that cover the drive in order, of which no two neighbours are alike. */
export type RescueMap = Piece[];

export const lengthOf = (ranges: Range[]): number => ranges.reduce((sum, { from, to }) => sum + to - from, 0);

/** `ranges` are in order, and where two overlap the first counts. A piece that stays as it was is the same object. */
export function overlay<Change extends Range>(
  map: RescueMap,
  ranges: Change[],
  change: (range: Change) => Partial<Pick<Piece, 'state' | 'wanted'>>,
): RescueMap {
  const result: Piece[] = [];
  function add(piece: Piece): void {
    const last = result.at(-1);
    if (last?.state !== piece.state || last.wanted !== piece.wanted) result.push(piece);
    else result[result.length - 1] = { ...last, to: piece.to };
  }
  let next = 0;
  for (const piece of map) {
    let at = piece.from;
    for (let range = ranges[next]; range && range.from < piece.to; range = ranges[++next]) {
      const [from, to] = [Math.max(range.from, at), Math.min(range.to, piece.to)];
      if (from > at) add({ ...piece, from: at, to: from });
      if (from < to) add({ ...piece, ...change(range), from, to });
      at = Math.max(at, to);
      if (range.to > piece.to) break;
    }
    if (at < piece.to) add(at === piece.from ? piece : { ...piece, from: at });
  }
  return result;
}

export const withStates = (map: RescueMap, stretches: Stretch[]): RescueMap =>
  overlay(
    map,
    stretches.toSorted((a, b) => a.from - b.from),
    ({ state }) => ({ state }),
  );

/**
 * What a rescue begins with. A sector that the mapfile gives more than one state is untried, and one that is partly in
 * the domain is in it.
 */
export function firstMap(size: number, sector: number, given: { mapfile?: Stretch[]; domain?: Stretch[] }): RescueMap {
  const down = (offset: number) => offset - (offset % sector);
  const up = (offset: number) => down(offset + sector - 1);
  const whole = [{ from: 0, to: size, state: 'untried' as const, wanted: !given.domain }];
  const known = withStates(whole, given.mapfile ?? [])
    .map(({ from, to, state }) => ({ from: up(from), to: down(to), state }))
    .filter(({ from, to }) => from < to);
  const domain = (given.domain ?? [])
    .filter(({ state }) => state === 'rescued')
    .map(({ from, to }) => ({ from: down(from), to: up(to) }));
  return overlay(withStates(whole, known), domain, () => ({ wanted: true }));
}

export const piecesIn = (map: RescueMap, ...states: PieceState[]): Piece[] =>
  map.filter(({ state, wanted }) => wanted && states.includes(state));

/** Both count only what is inside the domain, and so add up to it. */
export function totalsOf(map: RescueMap): { rescued_bytes: number; unread_bytes: number } {
  const rescued_bytes = lengthOf(piecesIn(map, 'rescued'));
  return { rescued_bytes, unread_bytes: lengthOf(map.filter(({ wanted }) => wanted)) - rescued_bytes };
}
