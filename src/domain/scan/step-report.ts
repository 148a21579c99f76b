import type { BadBlock, SlowRead } from './map.ts';
import type { Findings } from './marks.ts';
import type { Range } from './plan.ts';
import type { ProbeReport } from './probe.ts';

/** What a rescue's step has done. None of it counts before the flush. */
export interface CopyReport {
  /** It is past the guard, and may have written. */
  began: boolean;
  copied: Range[];
  failed: Range[];
  /** The read after which the source answered no other. */
  dropped: Range | null;
  reached: { position: number; strikes: number } | null;
  unwritten: { offset: number; errno: number; text: string } | null;
  edges: (Range & { sum: string })[];
  spots: (Range & { sum: string })[];
}

/** `changed`, `differs` and `waits` are a rescue's. */
export const STEP_ENDS = [
  ...(['finished', 'moved', 'busy', 'used', 'data', 'marks', 'unchecked', 'stopped', 'broken'] as const),
  ...(['changed', 'differs', 'waits'] as const),
];

/** What a step's log says, so far. */
export interface StepReport {
  /** `absent`: it never began, or the host has rebooted since. */
  state: 'absent' | 'running' | 'over';
  /** Null in a step that is over: it was killed. */
  end: { how: (typeof STEP_ENDS)[number]; detail: string } | null;
  /** Where the tool says it is. badblocks counts from the start of the drive, and again in each phase. */
  position: { phase: 'write' | 'read'; percent: number } | null;
  badblocks: {
    status: number | null;
    first_block: number | null;
    last_block: number | null;
    pattern: number | null;
    /** It wrote, it read, it said "Pass completed", and it didn't abort on the way. */
    completed: boolean;
    found: number | null;
    corrupt: number;
  };
  /** The part of a segment that badblocks got, in blocks of whole pages. The helper did the rest. 0.1.0 doesn't say. */
  units: { bytes: number; from: number; to: number } | null;
  /** fio's own totals, or the helper's. */
  moved: Record<'read' | 'write', { bytes: number; milliseconds: number }>;
  milliseconds: number | null;
  seeks: { reads: number; milliseconds: number; slowest_ms: number } | null;
  probe: ProbeReport;
  copy: CopyReport;
  cleared: boolean;
  flushed: boolean;
  tail: { written: boolean; read: boolean };
  /** Byte offsets that gave an error once. */
  suspects: number[];
  /** Blocks that failed a second try. */
  bad: BadBlock[];
  /** A second try may have been answered from the drive's cache. */
  unsure: boolean;
  /** The kernel's count showed that a rehearsal's reads reached the drive. */
  direct: boolean;
  stamps: { found: number[]; lost: number[] };
  /** After a gap: how many marks were read if all were as expected, or else what each held. */
  read_back: { passed: number | null; found: Findings };
  slow_reads: SlowRead[];
  /** The tools' own words, without their progress. */
  output: string[];
}
