import type { SmartReport } from '../smart/report.ts';
import type { Stage, StageName, StageOrder, SurfaceMode } from './job.ts';

/** How often a mode goes over the whole drive, writes and reads together. */
export const SWEEPS: Record<SurfaceMode, number> = { thorough: 8, fast: 2 };

// A hard disk's mean over its whole surface. It stands in until a speed has been measured.
const ASSUMED_BYTES_PER_SECOND = 180e6;
const ASSUMED_SHORT_SECONDS = 120;
const CHECK_SECONDS = 1;

export interface Workload {
  size_bytes: number;
  self_test_minutes: SmartReport['self_test_minutes'];
}

/** How long a stage should take, before anything is measured. */
export function expectedSeconds({ stage_name, options }: StageOrder, workload: Workload): number {
  const { size_bytes, self_test_minutes } = workload;
  const { short, conveyance, long } = self_test_minutes;
  const { mode = 'thorough', from_byte = 0, to_byte = size_bytes, minutes = 0 } = options;
  // A long self-test reads the surface once, so the drive's estimate of it is also the best guess at a sweep.
  const sweep = long ? long * 60 : size_bytes / ASSUMED_BYTES_PER_SECOND;
  const seconds: Record<StageName, number> = {
    precheck: CHECK_SECONDS,
    short_smart: short ? short * 60 : ASSUMED_SHORT_SECONDS,
    conveyance_smart: conveyance ? conveyance * 60 : CHECK_SECONDS,
    long_smart: sweep,
    surface_validate: sweep * SWEEPS[mode],
    surface_read: (sweep * Math.max(0, Math.min(to_byte, size_bytes) - from_byte)) / Math.max(1, size_bytes),
    seek_stress: minutes * 60,
    final_check: CHECK_SECONDS,
    rescue: sweep,
  };
  return seconds[stage_name];
}

/** Fine enough to move within seconds on the largest drives. */
export const roundPercent = (percent: number): number => Math.floor(percent * 1e4) / 1e4;

/** The stages' percents, weighted by expected time. The weights never change, so it doesn't go back when speeds do. */
export function overallPercent(stages: Stage[], workload: Workload): number {
  let done = 0;
  let total = 0;
  for (const stage of stages) {
    const weight = expectedSeconds(stage, workload);
    done += weight * stage.percent;
    total += weight;
  }
  return total === 0 ? 0 : roundPercent(done / total);
}

/** `measured` is what is left of the running stage, where it can tell better than its estimate. */
export function secondsLeft(stages: Stage[], workload: Workload, measured: number | null): number {
  return stages.reduce((sum, stage) => {
    if (stage.state === 'running' && measured !== null) return sum + measured;
    return sum + expectedSeconds(stage, workload) * (1 - stage.percent / 100);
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
