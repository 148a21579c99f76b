import type { SmartReport } from '../smart/report.ts';
import type { Stage, StageName, SurfaceMode } from './job.ts';

/** How often a mode goes over the whole drive, writes and reads together. */
export const SWEEPS: Record<SurfaceMode, number> = { thorough: 8, fast: 2 };

// A hard disk's mean over its whole surface. It stands in until a speed has been measured.
const ASSUMED_BYTES_PER_SECOND = 180e6;
const ASSUMED_SHORT_SECONDS = 120;
const CHECK_SECONDS = 1;

export interface Workload {
  size_bytes: number;
  surface_mode: SurfaceMode;
  self_test_minutes: SmartReport['self_test_minutes'];
}

/** How long a stage should take, before anything is measured. */
export function expectedSeconds(stage: StageName, { size_bytes, surface_mode, self_test_minutes }: Workload): number {
  const { short, long } = self_test_minutes;
  // A long self-test reads the surface once, so the drive's estimate of it is also the best guess at a sweep.
  const sweep = long ? long * 60 : size_bytes / ASSUMED_BYTES_PER_SECOND;
  if (stage === 'short_smart') return short ? short * 60 : ASSUMED_SHORT_SECONDS;
  if (stage === 'long_smart') return sweep;
  if (stage === 'surface_validate') return sweep * SWEEPS[surface_mode];
  return CHECK_SECONDS;
}

/** Fine enough to move within seconds on the largest drives. */
export const roundPercent = (percent: number): number => Math.floor(percent * 1e4) / 1e4;

/** The stages' percents, weighted by expected time. The weights never change, so it doesn't go back when speeds do. */
export function overallPercent(stages: Stage[], workload: Workload): number {
  let done = 0;
  let total = 0;
  for (const { stage_name, percent } of stages) {
    const weight = expectedSeconds(stage_name, workload);
    done += weight * percent;
    total += weight;
  }
  return total === 0 ? 0 : roundPercent(done / total);
}

/** `measured` is what is left of the running stage, where it can tell better than its estimate. */
export function secondsLeft(stages: Stage[], workload: Workload, measured: number | null): number {
  return stages.reduce((sum, { stage_name, state, percent }) => {
    if (state === 'running' && measured !== null) return sum + measured;
    return sum + expectedSeconds(stage_name, workload) * (1 - percent / 100);
  }, 0);
}

// ATA drives report their progress in tens, and many start at 10, so the first readings say little about the pace.
const TELLING_PERCENT = 30;

/** How far a self-test is, and what is left of it. `reported` is null where the drive doesn't say. */
export function selfTestProgress(reported: number | null, elapsed: number, estimate: number) {
  const percent = Math.min(99, reported ?? (100 * elapsed) / estimate);
  const total = reported !== null && percent >= TELLING_PERCENT ? (100 * elapsed) / percent : estimate;
  return { percent, seconds_left: total * (1 - percent / 100) };
}
