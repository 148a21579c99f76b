import type { Segment } from './map.ts';

const NEIGHBOURS_EACH_SIDE = 8;
const SLOW_SHARE = 0.5;
// A small drive's segments are over so soon that a hiccup of the host would halve their speed.
export const LEAST_LOSS_SECONDS = 1;

function median(values: number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * A segment is slow if it ran at under half the median speed of its neighbours. A disk falls to about half its speed
 * from the outer to the inner tracks, but gradually, so that fall never counts.
 */
export function markSlowSegments(segments: Omit<Segment, 'slow'>[]): Segment[] {
  const reach = Math.max(2, Math.min(NEIGHBOURS_EACH_SIDE, Math.floor(segments.length / 4)));
  return segments.map((segment, index) => {
    const around = segments.slice(Math.max(0, index - reach), index + reach + 1).filter((other) => other !== segment);
    const usual = median(around.flatMap(({ bytes_per_second }) => bytes_per_second ?? []));
    const speed = segment.bytes_per_second;
    if (speed === null || usual === undefined) return { ...segment, slow: false };
    const loss = segment.length / speed - segment.length / usual;
    return { ...segment, slow: speed < usual * SLOW_SHARE && loss >= LEAST_LOSS_SECONDS };
  });
}
