import { counted, formatBytes, formatNumber } from '../format.ts';
import { type FailedReason, failed, type Outcome, unknown } from '../job/job.ts';
import type { Checkpoint, Scan } from './checkpoint.ts';
import type { BadBlock } from './map.ts';
import { describeStep, type ScanMode, type Step } from './plan.ts';
import { counterfeit, findShortfall } from './probe.ts';
import { isProven, newSuspects } from './proof.ts';
import type { StepReport } from './step-report.ts';

export const MAX_RUNS = 3;

const SCAN = { title: 'The surface scan', reason: 'SURFACE VALIDATE' } as const;
/** Who finds a bad block, and what that fails the drive for. */
export const FINDERS: Record<ScanMode, { title: string; reason: FailedReason }> = {
  thorough: SCAN,
  fast: SCAN,
  read: { title: 'The surface read', reason: 'SURFACE READ' },
  seek: { title: 'The seek stress', reason: 'SEEK STRESS' },
};

/** What follows from a step that the guard let through. */
export interface Ruling {
  checkpoint: Checkpoint;
  proven?: boolean;
  /** For the log, where the usual words would mislead. */
  result?: string;
  bad?: BadBlock[];
  warning?: string;
  outcome?: Outcome;
}

export function rule(scan: Scan, step: Step, report: StepReport): Ruling {
  const checkpoint = { ...scan.checkpoint, launched: false, may_erase: false };
  const now = { ...scan, checkpoint };
  if (checkpoint.suspects.length > 0) return afterRecheck(now, step, report);
  if (step.task === 'probe' && isProven(now, step, report)) return afterProbe(now, report);
  if (isProven(now, step, report)) return { checkpoint: advance(checkpoint, step), proven: true };
  if (report.end?.how !== 'finished') return unclean(now, step, lastWords(report));
  if (report.stamps.lost.length > 0) return afterLostStamps(now, step, report.stamps.lost);
  const suspects = newSuspects(now, report);
  // A stamp is simply read again first, because trying its block afresh costs the whole pattern.
  const firstStampError = step.task === 'check_stamps' && checkpoint.unclean_runs === 0;
  if (suspects.length === 0 || firstStampError) return unclean(now, step, lastWords(report));
  return { checkpoint: { ...checkpoint, suspects } };
}

export function advance(checkpoint: Checkpoint, step: Step): Checkpoint {
  if (checkpoint.clear_first) return { ...checkpoint, clear_first: false, unclean_runs: 0 };
  const pass =
    step.task === 'check_stamps' ? { round: 0, first_round: 0, overlap_seen: false, begun_again: false } : {};
  return { ...checkpoint, step: checkpoint.step + 1, unclean_runs: 0, ...pass };
}

/** A counterfeit has to show itself twice. The drive's errors are left to the scan, which gives each a second try. */
function afterProbe({ plan, checkpoint }: Scan, { probe, unsure }: StepReport): Ruling {
  const doubt = checkpoint.probe?.doubt ?? null;
  const found = findShortfall(probe);
  if (found && doubt) return { checkpoint, result: 'the same again', outcome: counterfeit(plan.size_bytes, found) };
  if (found) {
    const next = { ...checkpoint, probe: { doubt: { from: found.from, to: found.to } }, unclean_runs: 0 };
    return { checkpoint: next, result: 'some writes are not where they belong, so it tries again' };
  }
  const [error] = probe.errors;
  const oddity = doubt
    ? 'missed some of its writes, but not on a second try'
    : error !== undefined && `met an error at byte ${formatNumber(error)}`;
  return {
    checkpoint: { ...checkpoint, probe: null, unclean_runs: 0 },
    result: unsure ? 'it could not be sure, and the scan will tell' : 'no sign of a counterfeit',
    warning: oddity ? `The capacity probe ${oddity}, and left the verdict to the scan.` : undefined,
  };
}

/** Blame needs a repeat: only what failed its second try is a bad block. */
function afterRecheck(scan: Scan, step: Step, report: StepReport): Ruling {
  if (report.end?.how !== 'finished') return unclean(scan, step, lastWords(report));
  const { suspects } = scan.checkpoint;
  const checkpoint = { ...scan.checkpoint, suspects: [] };
  const bad = report.bad.filter(({ offset }) => !scan.bad.includes(offset));
  const misplaced = bad.find(({ kind }) => kind === 'misplaced');
  if (misplaced) return { checkpoint, bad, outcome: fakeCapacity(scan, misplaced.offset) };

  const outcome = judgeBadBlocks(scan, bad);
  if (outcome) return { checkpoint, bad, outcome };
  const errors = `${counted(suspects.length, 'error')} near byte ${formatNumber(suspects[0] ?? 0)}`;
  const again = step.task === 'seek' ? 'those reads ran again' : 'the segment ran again';
  const doubt = report.unsure
    ? `${errors} got no second try that was sure to pass the drive's cache, so ${again}.`
    : `${errors} did not recur on a second try, so ${again}. Check the drive's cable, power and controller.`;
  const warning = bad.length > 0 ? undefined : doubt;
  if (step.task === 'check_stamps') return { ...repeatPattern({ ...scan, checkpoint }, step), bad, warning };
  if (bad.length > 0) return { checkpoint, bad };
  const why = report.unsure
    ? "its errors could not be tried again past the drive's cache"
    : 'it lists errors that do not recur';
  return { ...unclean({ ...scan, checkpoint }, step, why), warning };
}

export function judgeBadBlocks({ plan, bad, threshold }: Scan, newest: BadBlock[] = []): Outcome | undefined {
  const offsets = [...bad, ...newest.map(({ offset }) => offset)];
  if (offsets.length <= threshold) return undefined;
  const kinds = [...new Set(newest.map(({ kind }) => kind))].join(' or ');
  const found = `${counted(offsets.length, 'bad block')}${kinds && ` (${kinds})`}`;
  const first = formatNumber(Math.min(...offsets));
  const { title, reason } = FINDERS[plan.mode];
  return failed(reason, `${title} found ${found}, the first at byte ${first}; the limit is ${threshold}.`);
}

function afterLostStamps(scan: Scan, step: Step, lost: number[]): Ruling {
  const [first = 0] = lost;
  if (scan.checkpoint.overlap_seen) return { checkpoint: scan.checkpoint, outcome: fakeCapacity(scan, first) };
  return {
    ...repeatPattern({ ...scan, checkpoint: { ...scan.checkpoint, overlap_seen: true } }, step),
    warning: `${counted(lost.length, 'stamp')} had been overwritten, the first at byte ${formatNumber(first)}, so the pattern ran again with fresh ones.`,
  };
}

function repeatPattern({ checkpoint, plan }: Scan, step: Step): Ruling {
  if (checkpoint.round - checkpoint.first_round + 1 >= MAX_RUNS)
    return { checkpoint, outcome: gaveUp(describeStep(step, plan), 'its stamps could not be read back') };
  return {
    checkpoint: {
      ...checkpoint,
      step: checkpoint.step - plan.segments.length,
      round: checkpoint.round + 1,
      unclean_runs: 0,
    },
  };
}

function unclean({ checkpoint, plan }: Scan, step: Step, why: string): Ruling {
  const unclean_runs = checkpoint.unclean_runs + 1;
  const outcome = unclean_runs >= MAX_RUNS ? gaveUp(describeStep(step, plan), why) : undefined;
  return { checkpoint: { ...checkpoint, unclean_runs }, outcome };
}

const gaveUp = (what: string, why: string) =>
  unknown(
    'TOOL ERROR',
    `${what}: not finished cleanly in ${MAX_RUNS} runs, so there is no verdict. The last time, ${why}.`,
  );

const fakeCapacity = ({ plan }: Scan, offset: number) =>
  failed(
    'FAKE CAPACITY',
    `The drive holds less than the ${formatBytes(plan.size_bytes)} that it claims: writes to other addresses overwrote byte ${formatNumber(offset)}, and did so again on a second try.`,
  );

export function lastWords({ end, output }: StepReport): string {
  const words = [...output.slice(-3), end?.detail].filter(Boolean).join(' / ');
  if (!end) return `its process was killed or crashed on the host${words && `, after: ${words}`}`;
  return words ? `the host said: ${words}` : 'the tool gave no proof of its work';
}
