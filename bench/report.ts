export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** The baseline, or what the value was made from. */
  beside?: string;
  most?: number;
  least?: number;
}

/** A part that lacks what it needs. The message says what that is. */
export class Skipped extends Error {}

export const round = (value: number): number => Number(value.toPrecision(3));

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export async function secondsFor(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export function print(figures: Figure[]): void {
  for (const { name, value, unit, beside = '', most, least } of figures) {
    const met = value <= (most ?? value) && value >= (least ?? value);
    const limit = most === undefined ? least !== undefined && `at least ${least}` : `at most ${most}`;
    const target = limit ? `${limit}: ${met ? 'met' : 'MISSED'}` : '';
    console.log(`  ${name.padEnd(44)}${`${round(value)} ${unit}`.padEnd(16)}${target.padEnd(22)}${beside}`.trimEnd());
  }
}

export const ratio = (name: string, before: number, after: number, unit: string, most: number): Figure => ({
  name,
  value: after / before,
  unit: 'times',
  most,
  beside: `${round(after)} against ${round(before)} ${unit}`,
});
