import type { Segment } from './map.ts';
import { bytesOf, type ScanPlan, type Step } from './plan.ts';
import type { StepReport } from './step-report.ts';

/** How much of a running step is done, from 0 to 1. */
export function shareDone(step: Step, position: StepReport['position']): number {
  if (!position) return 0;
  if (!('segment' in step)) return position.percent / 100;
  if (step.task !== 'sweep')
    return (position.phase === 'write') === (step.task === 'fill') ? position.percent / 100 : 0;
  const { from, to } = step.segment;
  const inPhase = Math.min(1, Math.max(0, ((position.percent / 100) * to - from) / (to - from)));
  return (inPhase + (position.phase === 'read' ? 1 : 0)) / 2;
}

export const totalBytes = (steps: Step[]): number => steps.reduce((sum, step) => sum + bytesOf(step), 0);

// A hard disk's innermost tracks run at about half the speed of its outermost.
const relativeSpeed = (offset: number, size: number, solidState: boolean) =>
  solidState ? 1 : 1 - 0.5 * (offset / size) ** 2;

/**
 * What is left, from step `index` with `share` of it done. A segment is expected to be as fast as it was before.
 * One that has not been scanned yet is expected to follow the usual fall from the latest speed.
 */
export function scanSecondsLeft(
  plan: ScanPlan,
  at: { index: number; share: number },
  known: {
    scanned: Segment[];
    latest: { offset: number; bytes_per_second: number };
    gapSeconds: number;
    solidState: boolean;
  },
): number {
  const speeds = new Map(known.scanned.map(({ offset, bytes_per_second }) => [offset, bytes_per_second]));
  const relative = (offset: number) => relativeSpeed(offset, plan.size_bytes, known.solidState);
  const outerSpeed = known.latest.bytes_per_second / relative(known.latest.offset);
  return plan.steps.slice(at.index).reduce((sum, step, position) => {
    const offset = 'segment' in step ? step.segment.from : 0;
    const speed = speeds.get(offset) ?? outerSpeed * relative(offset);
    return sum + known.gapSeconds + (bytesOf(step) * (position === 0 ? 1 - at.share : 1)) / speed;
  }, 0);
}
