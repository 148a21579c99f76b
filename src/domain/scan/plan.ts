import type { StageOrder, SurfaceMode } from '../job/job.ts';
import { runsSteps, stageWrites } from '../job/named-plans.ts';

/** The last one leaves the drive all zeros. */
export const PATTERNS = [0xaa, 0x55, 0xff, 0x00] as const;
export const REQUEST_BYTES = 1024 * 1024;
/** Bad blocks are counted in this size, whatever size a tool used. */
export const BLOCK_BYTES = 4096;

const MAX_SEGMENT_BYTES = 64 * 1024 ** 3;
const MIN_SEGMENTS = 8;
const MAX_BADBLOCKS_BLOCKS = 2 ** 32 - 1;
const LONGEST_SEEK_STEP_MS = 60_000;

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
  | { task: 'clear' | 'probe' }
  | { task: 'sweep'; pattern: number; segment: ScanSegment }
  | { task: 'check_stamps' | 'remove_stamps'; pattern: number }
  | { task: 'fill' | 'verify' | 'read'; segment: ScanSegment }
  | { task: 'seek'; index: number; milliseconds: number };

export type ScanMode = SurfaceMode | 'read' | 'seek';
export const modeWrites = (mode: ScanMode): mode is SurfaceMode => mode === 'thorough' || mode === 'fast';

export interface ScanPlan {
  mode: ScanMode;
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

/** The range is widened to whole blocks. */
function planRead(size_bytes: number, { from_byte = 0, to_byte = size_bytes }: StageOrder['options']): ScanPlan {
  const end = Math.min(size_bytes, Math.ceil(to_byte / BLOCK_BYTES) * BLOCK_BYTES);
  const start = Math.floor(Math.min(from_byte, end - BLOCK_BYTES) / BLOCK_BYTES) * BLOCK_BYTES;
  const segments = cut(end, BLOCK_BYTES, start);
  const steps = segments.map((segment): Step => ({ task: 'read', segment }));
  return { mode: 'read', size_bytes, block_bytes: BLOCK_BYTES, segments, steps };
}

function planSeeks(size_bytes: number, minutes: number): ScanPlan {
  const length = Math.ceil((minutes * 60_000) / LONGEST_SEEK_STEP_MS);
  const milliseconds = Math.ceil((minutes * 60_000) / length);
  const steps = Array.from({ length }, (_, index): Step => ({ task: 'seek', index, milliseconds }));
  return { mode: 'seek', size_bytes, block_bytes: BLOCK_BYTES, segments: cut(size_bytes, BLOCK_BYTES), steps };
}

/** For a stage that runs steps. */
export function planFor(size_bytes: number, { stage_name, options }: StageOrder): ScanPlan {
  if (stage_name === 'surface_validate') return planScan(size_bytes, options.mode ?? 'thorough');
  return stage_name === 'seek_stress' ? planSeeks(size_bytes, options.minutes ?? 0) : planRead(size_bytes, options);
}

/** What the host must be able to do for these stages. One that can scan in a mode that writes can also read. */
export function modesOf(stages: StageOrder[]): (SurfaceMode | 'read')[] {
  const writing = stages.filter(stageWrites).map(({ options }) => options.mode ?? 'thorough');
  return writing.length === 0 && stages.some(runsSteps) ? ['read'] : [...new Set(writing)];
}

function cut(size: number, block: number, start = 0): ScanSegment[] {
  const whole = size - (size % block);
  const length = Math.min(MAX_SEGMENT_BYTES, Math.ceil((whole - start) / MIN_SEGMENTS / block) * block);
  return Array.from({ length: Math.ceil((whole - start) / length) }, (_, index) => {
    const to = Math.min(whole, start + (index + 1) * length);
    return { index, from: start + index * length, to, tail_bytes: to === whole ? size - whole : 0 };
  });
}

/** How many bytes a step writes and reads. */
export function bytesOf(step: Step): number {
  if (!('segment' in step)) return 0;
  return (step.segment.to - step.segment.from) * (step.task === 'sweep' ? 2 : 1);
}

export function describeStep(step: Step, { segments, steps }: ScanPlan): string {
  const place = 'segment' in step ? `segment ${step.segment.index + 1} of ${segments.length}` : '';
  const pattern = 'pattern' in step ? `0x${step.pattern.toString(16).padStart(2, '0')}` : '';
  return {
    clear: 'Clearing the confirmed signatures',
    probe: 'Probing its capacity',
    sweep: `Pattern ${pattern}, ${place}`,
    check_stamps: `Checking that no addresses overlap, after pattern ${pattern}`,
    remove_stamps: 'Zeroing the last stamps',
    fill: `Writing ${place}`,
    verify: `Reading back ${place}`,
    read: `Reading ${place}`,
    seek: `Random reads, part ${'index' in step && step.index + 1} of ${steps.length}`,
  }[step.task];
}
