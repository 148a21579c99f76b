import type { SurfaceMap } from '../../../domain/scan/map.ts';
import { bytesOf, describeStep, type Step } from '../../../domain/scan/plan.ts';
import { planProbe } from '../../../domain/scan/probe.ts';
import { scanSecondsLeft, shareDone, totalBytes } from '../../../domain/scan/progress.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { smartBeforeFact } from '../../../store/facts.ts';
import { nextLookMs, type StageContext, type Working } from '../../stage.ts';
import type { ScanRecord } from './scan-record.ts';

// What the guard and the launch cost a step, on a typical host.
const GAP_SECONDS = 0.5;

/** Turns a step's position into the scan's percent, speed and time left. */
export function createMeter({ store, job, position: stagePosition }: StageContext, record: ScanRecord) {
  const solidState = store.facts.get(job.id, smartBeforeFact)?.solid_state === true;
  let began = performance.now();
  let first: { at: number; bytes: number } | undefined;
  let furthest = 0;
  let live: { offset: number; bytes_per_second: number } | undefined;
  let repeats = 0;
  // Hundreds on a large drive, and they change only when a step ends.
  let segments: { launch: number; scanned: SurfaceMap['segments'] } | undefined;

  /** The probe writes its run in its first half. The first segment goes over that ground again. */
  const bytesDone = (step: Step, share: number) =>
    step.task === 'probe' ? Math.min(1, 2 * share) * planProbe(job.size_bytes).longest_run : share * bytesOf(step);

  function measure(step: Step, share: number): void {
    const [at, bytes] = [performance.now(), bytesDone(step, share)];
    if (bytes <= furthest || (step.task === 'probe' && share > 0.5)) return;
    furthest = bytes;
    const offset = 'segment' in step ? step.segment.from : 0;
    if (first) live = { offset, bytes_per_second: ((bytes - first.bytes) / (at - first.at)) * 1000 };
    first ??= { at, bytes };
  }

  function progressOfSeeks({ index, milliseconds }: Extract<Step, { task: 'seek' }>, share: number) {
    const parts = record.scan().plan.steps.length;
    return { percent: (100 * (index + share)) / parts, seconds_left: ((parts - index - share) * milliseconds) / 1000 };
  }

  function progressOfScan(step: Step, share: number) {
    const { plan, checkpoint } = record.scan();
    if (segments?.launch !== checkpoint.launch)
      segments = { launch: checkpoint.launch, scanned: store.surface.map(job.id, stagePosition).segments };
    const { scanned } = segments;
    const here = 'segment' in step ? step.segment.from : plan.size_bytes;
    const { offset = 0, bytes_per_second } = live ?? scanned.findLast((each) => each.offset < here) ?? scanned[0] ?? {};
    const done = totalBytes(plan.steps.slice(0, checkpoint.step)) + bytesDone(step, share);
    const seconds_left = bytes_per_second
      ? scanSecondsLeft(
          plan,
          { index: checkpoint.step, share: step.task === 'probe' ? 0 : share },
          { scanned, latest: { offset, bytes_per_second }, gapSeconds: GAP_SECONDS, solidState },
        )
      : null;
    return { percent: (100 * done) / totalBytes(plan.steps), seconds_left, bytes_per_second };
  }

  function working(step: Step, position: StepReport['position']): Working {
    const { plan, checkpoint } = record.scan();
    const rechecking = checkpoint.suspects.length > 0;
    const share = rechecking ? 0 : shareDone(step, position);
    measure(step, share);
    const progress = step.task === 'seek' ? progressOfSeeks(step, share) : progressOfScan(step, share);
    const probing = step.task === 'probe' ? ['probe', checkpoint.probe?.doubt !== null] : [];
    return {
      is: 'working',
      text: `${describeStep(step, plan)}${rechecking ? ': trying the errors again' : ''}`,
      mark: [checkpoint.step, checkpoint.round, checkpoint.unclean_runs, rechecking, repeats, ...probing].join(' '),
      reached: share,
      progress: { ...progress, percent: Math.max(record.stage().percent, progress.percent) },
      wait_ms: nextLookMs(performance.now() - began),
    };
  }

  return {
    working,
    /** For each launch. */
    restart(): void {
      began = performance.now();
      first = live = undefined;
      furthest = 0;
    },
    /** Going over old ground after a reboot is progress. After a pause it isn't, or a hot drive could go round for ever. */
    repeat: (): void => void repeats++,
  };
}
