import type { SurfaceMode } from '../job/job.ts';
import { FIRST_CHECKPOINT, type Scan, unbegun } from './checkpoint.ts';
import { BLOCK_BYTES, PATTERNS, planScan, REQUEST_BYTES, type Step } from './plan.ts';
import { isProven } from './proof.ts';
import { lastWords } from './rules.ts';
import type { StepReport } from './step-report.ts';
import { stampsOf, type Task, taskFor } from './task.ts';

const SECTOR = 512;
const SEGMENT = { index: 0, from: 0, to: REQUEST_BYTES, tail_bytes: SECTOR };
const [pattern] = PATTERNS;
const PROBE: Step = { task: 'probe' };
const STEPS: Record<SurfaceMode, [Step, ...Step[]]> = {
  thorough: [
    { task: 'sweep', pattern, segment: SEGMENT },
    { task: 'check_stamps', pattern },
    { task: 'remove_stamps', pattern },
  ],
  fast: [
    { task: 'fill', segment: SEGMENT },
    { task: 'verify', segment: SEGMENT },
  ],
};
export type RehearsedMode = SurfaceMode | 'read';

const CURES: Record<RehearsedMode, string> = {
  read: 'Mend or reinstall the tool that failed.',
  thorough: 'Mend or reinstall the tool that failed (badblocks is in the package e2fsprogs), or choose the fast scan.',
  fast: 'Mend or reinstall the tool that failed, or choose the thorough scan, which needs no fio.',
};

const scanOfFile = (mode: SurfaceMode): Scan =>
  unbegun({ mode, size_bytes: SEGMENT.to + SECTOR, block_bytes: BLOCK_BYTES, segments: [SEGMENT], steps: STEPS[mode] });

/** A step that does the work of all the others, a second try too, on a small file. */
export function fileRehearsal(mode: SurfaceMode, runId: string): Task {
  const scan = scanOfFile(mode);
  const steps = STEPS[mode];
  const doubting = { ...scan, checkpoint: { ...FIRST_CHECKPOINT, suspects: [SEGMENT.to] } };
  const tasks = [...[PROBE, ...steps].map((step) => taskFor(scan, step, runId)), taskFor(doubting, steps[0], runId)];
  const TASKS = tasks.map(({ TASK }) => TASK).join(' ');
  return Object.assign({}, ...tasks, { TASK: 'rehearse', TASKS, WINDOWS: [], SIZE: scan.plan.size_bytes, SECTOR });
}

/** A step that only reads the drive, with the tool and the arguments of the scan's last segment. */
export function driveRehearsal(size_bytes: number, mode: RehearsedMode, runId: string): Task {
  if (mode === 'read') return { TASK: 'rehearse_reading', MODE: mode, REQUEST: REQUEST_BYTES };
  const scan = unbegun(planScan(size_bytes, mode));
  const last = scan.plan.steps.findLast((step) => 'segment' in step) as Step;
  return { ...taskFor(scan, last, runId), TASK: 'rehearse_reads', STAMPS: mode === 'fast' ? [] : stampsOf(scan) };
}

export const nameOfMode = (mode: RehearsedMode): string => (mode === 'read' ? 'reading' : `${mode} scan`);

/** `said` is what the launch gave back. */
export function rehearsalFailure(mode: RehearsedMode, report: StepReport, said: string): string {
  const failed = `A rehearsal of the ${nameOfMode(mode)} failed`;
  if (report.state === 'absent')
    return `${failed}: the host could not start it (${said || 'it gave no reason'}). Check that sudo lets the user run sh, and that /var/run has room.`;
  return `${failed}: ${lastWords(report)}. ${CURES[mode]}`;
}

export function judgeFileRehearsal(mode: SurfaceMode, report: StepReport, said: string): string | null {
  const proven =
    report.bad.length === 0 && [PROBE, ...STEPS[mode]].every((step) => isProven(scanOfFile(mode), step, report));
  return proven ? null : rehearsalFailure(mode, report, said);
}
