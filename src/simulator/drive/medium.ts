import type { BadBlock } from '../../domain/scan/map.ts';
import type { Range } from '../../domain/scan/plan.ts';
import { BLOCK_BYTES } from '../../domain/scan/plan.ts';
import { type Extent, overlay, within } from './extents.ts';
import type { DriveSpec, Flaw } from './spec.ts';

export interface Failure extends BadBlock {
  /** The address that misplaced data was written to. */
  belongsAt?: number;
}

export const patternContent = (pattern: number): string => `pattern ${pattern}`;
export const fillContent = (fill: string): string => `fill ${fill}`;
export const labelContent = (tag: string): string => `label ${tag}`;
const BEYOND = { zeros: patternContent(0), ones: patternContent(0xff), stale: 'stale' };
const carriesAddress = (content: string) => /^(fill|label) /.test(content);

/** What a drive holds, and where that goes wrong. */
export class Medium {
  extents: Extent[];
  flaws: Flaw[];
  private readonly realBytes: number;
  private readonly wrapsAt: number;

  constructor({ size_bytes, real_bytes = size_bytes, beyond, flaws = [] }: DriveSpec) {
    this.realBytes = real_bytes;
    this.wrapsAt = beyond ? size_bytes : real_bytes;
    this.flaws = structuredClone(flaws);
    this.extents = [{ from: 0, to: real_bytes, content: 'factory', shift: 0 }];
    if (beyond) this.extents.push({ from: real_bytes, to: size_bytes, content: BEYOND[beyond], shift: 0 });
  }

  write(range: Range, content: string): Failure[] {
    this.put(range, content);
    const failures = this.hit(range, ['unwritable']);
    for (const { offset } of failures)
      this.put({ from: offset, to: Math.min(range.to, offset + BLOCK_BYTES) }, 'stale');
    return failures;
  }

  /** The blocks that don't hold `expected`, by offset. Of each wrong extent only the first `limit` are listed. */
  read(range: Range, expected: string | null, limit: number): Failure[] {
    if (expected === null) return this.hit(range, ['unreadable']);
    const wrong = this.places(range).flatMap((place) =>
      within(this.extents, place).flatMap(({ from, to, content, shift }): Failure[] => {
        const misplaced = content === expected && carriesAddress(content) && shift !== place.shift;
        if (content === expected && !misplaced) return [];
        const first = from - (from % BLOCK_BYTES);
        return Array.from({ length: Math.min(limit, Math.ceil((to - first) / BLOCK_BYTES)) }, (_, index) => {
          const at = first + index * BLOCK_BYTES;
          const offset = at + place.shift;
          return misplaced ? { offset, kind: 'misplaced', belongsAt: at + shift } : { offset, kind: 'corrupt' };
        });
      }),
    );
    const failures = [...wrong, ...this.hit(range, ['unreadable', 'corrupt'])];
    return [...new Map(failures.map((each) => [each.offset, each])).values()].sort((a, b) => a.offset - b.offset);
  }

  /** What lies at an address. */
  at(offset: number): { content: string; writtenTo: number; misplaced: boolean; corrupt: boolean } {
    const from = offset % this.wrapsAt;
    const { content = '', shift = 0 } = this.extents.find((extent) => extent.from <= from && from < extent.to) ?? {};
    const corrupt = this.flawsIn({ from: offset, to: offset + 1 }, ['corrupt']).length > 0;
    return { content, writtenTo: from + shift, misplaced: carriesAddress(content) && shift !== offset - from, corrupt };
  }

  /** Whether a read would fail now. Asking doesn't wear a flaw out. */
  isUnreadable(range: Range): boolean {
    return this.flawsIn(range, ['unreadable']).length > 0;
  }

  unreadableIn(range: Range): Range[] {
    return this.flawsIn(range, ['unreadable']).map(({ offset, length = BLOCK_BYTES }) => ({
      from: offset,
      to: offset + length,
    }));
  }

  private put(range: Range, content: string): void {
    for (const { from, to: end, shift } of this.places(range)) {
      const to = Math.min(end, this.realBytes);
      if (from >= to) continue;
      this.extents = overlay(this.extents, { from, to, content, shift: carriesAddress(content) ? shift : 0 });
    }
  }

  /** Where a range of addresses really lies. */
  private places({ from, to }: Range): Omit<Extent, 'content'>[] {
    const places = [];
    for (let shift = from - (from % this.wrapsAt); shift < to; shift += this.wrapsAt) {
      places.push({ from: Math.max(0, from - shift), to: Math.min(this.wrapsAt, to - shift), shift });
    }
    return places;
  }

  private flawsIn({ from, to }: Range, kinds: Flaw['kind'][]): Flaw[] {
    return this.flaws.filter(
      ({ offset, kind, times, length = BLOCK_BYTES }) =>
        kinds.includes(kind) && times !== 0 && offset < to && offset + length > from,
    );
  }

  private hit(range: Range, kinds: Flaw['kind'][]): Failure[] {
    const met = this.flawsIn(range, kinds);
    for (const flaw of met) if (flaw.times) flaw.times--;
    return met.map(({ offset, kind }) => ({ offset, kind })).sort((a, b) => a.offset - b.offset);
  }
}
