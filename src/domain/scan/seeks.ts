import { counted, formatNumber } from '../format.ts';
import type { Seeks } from '../job/job.ts';
import type { StepReport } from './step-report.ts';

const rounded = (value: number, digits: number) => Number(value.toFixed(digits));

/** One read is under way at a time, so the time of all, over their number, is their mean latency. */
export function addSeeks(before: Seeks | null, step: NonNullable<StepReport['seeks']>): Seeks {
  const reads = (before?.reads ?? 0) + step.reads;
  const seconds = rounded((before?.seconds ?? 0) + step.milliseconds / 1000, 3);
  return {
    reads,
    seconds,
    reads_per_second: rounded(reads / seconds, 1),
    mean_latency_ms: rounded((1000 * seconds) / reads, 3),
    max_latency_ms: Math.max(before?.max_latency_ms ?? 0, step.slowest_ms),
  };
}

export const describeSeeks = ({ reads, reads_per_second, mean_latency_ms, max_latency_ms }: Seeks): string =>
  `${counted(reads, 'random read')}: ${formatNumber(reads_per_second)} a second, with a latency of ${mean_latency_ms} ms on average and ${formatNumber(max_latency_ms)} ms at most.`;
