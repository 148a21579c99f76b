import { COUNTERS } from '../../domain/smart/counters.ts';
import type { Reading } from '../../domain/smart/history.ts';

/** In seconds, as the plots have it. */
export type Period = [from: number, to: number];
type Point = [at: number, value: number];

// Old readings are thinned to one a week, which can leave two weeks between neighbours.
const GAP_SECONDS = 15 * 86_400;

export const secondsOf = (time: string): number => Date.parse(time) / 1000;

const pointsOf = (readings: Reading[], key: Exclude<keyof Reading, 'at' | 'attributes'>): Point[] =>
  readings.flatMap((reading): Point[] => (reading[key] === null ? [] : [[secondsOf(reading.at), reading[key]]]));

export const heatIn = (readings: Reading[], [from]: Period): Point[] =>
  pointsOf(readings, 'temperature_c').filter(([at]) => at >= from);

/** No line is drawn across a time in which the drive was away. */
export const withGaps = (points: Point[]): [number, number | null][] =>
  points.flatMap((point, index): [number, number | null][] => {
    const [before] = points[index - 1] ?? point;
    return point[0] - before > GAP_SECONDS ? [[before + 1, null], point] : [point];
  });

/** Each counter that moved in the period: where it stood at the start, each change, and its last reading. */
export function countersThatMoved(readings: Reading[], [from]: Period) {
  return COUNTERS.flatMap(({ key, label }) => {
    const all = pointsOf(readings, key);
    const earlier = all.findLast(([at]) => at < from);
    const within = all.filter(([at]) => at >= from);
    const points: Point[] = earlier ? [[from, earlier[1]], ...within] : within;
    const [first, ...changes] = points.filter(([, count], index) => count !== points[index - 1]?.[1]);
    const lastChange = changes.at(-1);
    if (!first || !lastChange) return [];
    const tail = points.slice(-1).filter((last) => last !== lastChange);
    return { key, label, first, lastChange, points: [first, ...changes, ...tail] };
  });
}
