import { z } from 'zod';
import { nextStep, type Scan } from './checkpoint.ts';
import { BLOCK_BYTES, modeWrites, PATTERNS, REQUEST_BYTES, type ScanSegment } from './plan.ts';

/**
 * What the host can find in a sector. A number is the value of its bytes. A stamp, which names its pattern, and `fill`
 * are this scan's, at their own address. `stray` is this scan's too, but damaged or from another address.
 */
export const findingSchema = z.enum([
  ...(['0', '85', '170', '255', 'stamp0', 'stamp85', 'stamp170', 'stamp255'] as const),
  ...(['fill', 'stray', 'other', 'unreadable'] as const),
]);
export type Finding = z.infer<typeof findingSchema>;

/** By byte offset. */
export type Findings = Map<number, Finding>;

/** A sector that is read after a gap. */
export interface Mark {
  offset: number;
  segment: ScanSegment;
  /** Whether a proven step has written here. */
  covered: boolean;
  /** The host goes on without asking if it finds one of these. */
  expected: Finding[];
}

type Pattern = (typeof PATTERNS)[number];

/** Only this scan writes these, and only at this address. */
export const isSigned = (finding?: Finding): boolean => finding === 'fill' || finding?.startsWith('stamp') === true;
/** An erased drive reads like this too. */
export const isBlank = (finding?: Finding): boolean => finding === '0' || finding === '255';

// Whoever uses a drive most likely writes near its start.
const NEAR_THE_START = [12, 16, 20, 24, 28, 32].map((power) => 2 ** power);

export function stampIn({ from }: ScanSegment, bad: Set<number>): number {
  let offset = from;
  while (bad.has(offset)) offset += BLOCK_BYTES;
  return offset;
}

/** Where a segment is sampled: only in its first half, as a drive's cache can lose the end of a fill. */
export function placesIn({ plan }: Scan, segment: ScanSegment, bad: Set<number>): number[] {
  const { from, to } = segment;
  const block = plan.block_bytes;
  const middle = from + Math.floor((to - from) / 2 / block) * block;
  const isSpoilt = (offset: number) =>
    Array.from({ length: block / BLOCK_BYTES }).some((_, n) => bad.has(offset - (offset % block) + n * BLOCK_BYTES));
  const others = [...NEAR_THE_START.filter((offset) => from === 0 && offset < middle), middle].map((wanted) => {
    let offset = wanted;
    while (isSpoilt(offset)) offset += block;
    return offset;
  });
  return [...new Set([stampIn(segment, bad), ...others])].filter((offset) => offset < to);
}

/** What the drive must hold if nobody has used it since the checkpoint. */
export function marksOf(scan: Scan): Mark[] {
  const { plan, checkpoint } = scan;
  const step = plan.steps[checkpoint.step];
  if (!step || !modeWrites(plan.mode) || nextStep(scan)?.task === 'clear') return [];
  const bad = new Set(scan.bad);
  const current = 'segment' in step ? step.segment.index : plan.segments.length;
  const pattern = 'pattern' in step ? (step.pattern as Pattern) : undefined;
  const earlier = pattern === undefined ? undefined : PATTERNS[PATTERNS.indexOf(pattern) - 1];
  // A sweep can be put back by one segment, so the next one may have been begun too.
  const begun = current + (step.task === 'sweep' ? 1 : 0);

  /** Undefined where no proven step has written. */
  function contentOf(segment: ScanSegment, offset: number): Finding[] | undefined {
    const { index } = segment;
    if (pattern === undefined) return index < current || step?.task === 'verify' ? ['fill'] : undefined;
    const leftBy = (swept: Pattern, stampMayLack: boolean): Finding[] =>
      offset !== stampIn(segment, bad)
        ? [`${swept}`]
        : stampMayLack || offset !== segment.from
          ? [`stamp${swept}`, `${swept}`]
          : [`stamp${swept}`];
    if (index < current) return leftBy(pattern, step?.task === 'remove_stamps');
    if (checkpoint.begun_again) return undefined;
    if (checkpoint.round > 0) return leftBy(pattern, true);
    if (earlier === undefined) return undefined;
    const before = leftBy(earlier, index === plan.segments.length - 1);
    return index <= begun ? [...before, ...leftBy(pattern, true)] : before;
  }

  // A second try is about wrong data, which is no news there.
  const isDoubted = (offset: number) => checkpoint.suspects.some((at) => Math.abs(at - offset) <= REQUEST_BYTES);
  return plan.segments.flatMap((segment) =>
    placesIn(scan, segment, bad).flatMap((offset): Mark | [] => {
      const content = contentOf(segment, offset);
      if (isDoubted(offset) || (!content && checkpoint.begun_again)) return [];
      const inHand = segment.index >= current && segment.index <= begun;
      // A power cut can tear the sector that was being written.
      if (content) return { offset, segment, covered: true, expected: inHand ? [...content, 'unreadable'] : content };
      // The scan's own data out here shows that it has gone further than the checkpoint knows.
      const expected = findingSchema.options.filter((finding) => inHand || !isSigned(finding));
      return { offset, segment, covered: false, expected };
    }),
  );
}

/** For the host, as "OFFSET:FINDING,FINDING". What an `earlier` reading found has been judged, and must not change. */
export function listMarks(scan: Scan, earlier?: Findings): string[] {
  return marksOf(scan).map(({ offset, expected }) => {
    const found = earlier?.get(offset);
    return `${offset}:${found && found !== 'unreadable' ? found : expected.join(',')}`;
  });
}
