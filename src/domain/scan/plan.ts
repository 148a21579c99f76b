import type { SurfaceMode } from '../job/job.ts';

/** The last one leaves the drive all zeros. */
export const PATTERNS = [0xaa, 0x55, 0xff, 0x00] as const;
export const REQUEST_BYTES = 1024 * 1024;
/** Bad blocks are counted in this size, whatever size a tool used. */
export const BLOCK_BYTES = 4096;

const MAX_SEGMENT_BYTES = 64 * 1024 ** 3;
const MIN_SEGMENTS = 8;
const MAX_BADBLOCKS_BLOCKS = 2 ** 32 - 1;

/** From `from` up to, but without, `to`. */
export interface Range {
  from: number;
  to: number;
}

export interface ScanSegment extends Range {
  index: number;
  /** The bytes after `to` that are less than a block. Only the last segment has any. */
  tail_bytes: number;
}

export type Step =
  | { task: 'clear' }
  | { task: 'sweep'; pattern: number; segment: ScanSegment }
  | { task: 'check_stamps' | 'remove_stamps'; pattern: number }
  | { task: 'fill' | 'verify'; segment: ScanSegment };

export interface ScanPlan {
  mode: SurfaceMode;
  size_bytes: number;
  /** The block size that the tool works in. */
  block_bytes: number;
  segments: ScanSegment[];
  steps: Step[];
}

/** A checkpoint is an index into `steps`, so the plan of a drive must never change between releases. */
export function planScan(size_bytes: number, mode: SurfaceMode): ScanPlan {
  let block_bytes = BLOCK_BYTES;
  while (mode === 'thorough' && Math.floor(size_bytes / block_bytes) > MAX_BADBLOCKS_BLOCKS) block_bytes *= 2;
  const segments = cut(size_bytes, block_bytes);
  const steps: Step[] =
    mode === 'fast'
      ? (['fill', 'verify'] as const).flatMap((task) => segments.map((segment) => ({ task, segment })))
      : [
          ...PATTERNS.flatMap((pattern): Step[] => [
            ...segments.map((segment): Step => ({ task: 'sweep', pattern, segment })),
            { task: 'check_stamps', pattern },
          ]),
          { task: 'remove_stamps', pattern: 0 },
        ];
  return { mode, size_bytes, block_bytes, segments, steps: [{ task: 'clear' }, ...steps] };
}

function cut(size: number, block: number): ScanSegment[] {
  const whole = size - (size % block);
  const length = Math.min(MAX_SEGMENT_BYTES, Math.ceil(whole / MIN_SEGMENTS / block) * block);
  return Array.from({ length: Math.ceil(whole / length) }, (_, index) => {
    const to = Math.min(whole, (index + 1) * length);
    return { index, from: index * length, to, tail_bytes: to === whole ? size - whole : 0 };
  });
}

/** How many bytes a step writes and reads. */
export function bytesOf(step: Step): number {
  if (!('segment' in step)) return 0;
  return (step.segment.to - step.segment.from) * (step.task === 'sweep' ? 2 : 1);
}

export function describeStep(step: Step, { segments }: ScanPlan): string {
  const place = 'segment' in step ? `segment ${step.segment.index + 1} of ${segments.length}` : '';
  const pattern = 'pattern' in step ? `0x${step.pattern.toString(16).padStart(2, '0')}` : '';
  return {
    clear: 'Clearing the confirmed signatures',
    sweep: `Pattern ${pattern}, ${place}`,
    check_stamps: `Checking that no addresses overlap, after pattern ${pattern}`,
    remove_stamps: 'Zeroing the last stamps',
    fill: `Writing ${place}`,
    verify: `Reading back ${place}`,
  }[step.task];
}
