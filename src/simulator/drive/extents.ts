import type { Range } from '../../domain/scan/plan.ts';

/** A run of bytes that all hold the same thing, named by `content`. */
export interface Extent extends Range {
  content: string;
  /** For data that carries its own address: how far that is above the place where it lies. */
  shift: number;
}

const clip = (extents: Extent[], from: number, to: number): Extent[] =>
  extents
    .filter((extent) => extent.from < to && extent.to > from)
    .map((extent) => ({ ...extent, from: Math.max(from, extent.from), to: Math.min(to, extent.to) }));

export const within = (extents: Extent[], { from, to }: Range): Extent[] => clip(extents, from, to);

/** Equal neighbours are joined, so a drive of any size takes a few hundred extents at most. */
export function overlay(extents: Extent[], added: Extent): Extent[] {
  const joined: Extent[] = [];
  for (const extent of [...clip(extents, 0, added.from), { ...added }, ...clip(extents, added.to, Infinity)]) {
    const last = joined.at(-1);
    if (last?.to === extent.from && last.content === extent.content && last.shift === extent.shift) last.to = extent.to;
    else joined.push(extent);
  }
  return joined;
}
