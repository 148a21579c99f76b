import { counted, formatBytes, formatNumber } from '../../../domain/format.ts';
import type { Stage } from '../../../domain/job/job.ts';
import { type Checkpoint, checkpointFor, type Scan } from '../../../domain/scan/checkpoint.ts';
import { peersOf, slowerThanPeers } from '../../../domain/scan/peers.ts';
import { bytesOf, describeStep, PATTERNS, planFor, type Step } from '../../../domain/scan/plan.ts';
import { FINDERS, judgeBadBlocks, type Ruling } from '../../../domain/scan/rules.ts';
import { addSeeks, describeSeeks } from '../../../domain/scan/seeks.ts';
import type { StepReport } from '../../../domain/scan/step-report.ts';
import { SLOW_READ_MS } from '../../../domain/scan/task.ts';
import { checkpointFact, endingFact } from '../../../store/facts.ts';
import { over, type StageContext, type Turn } from '../../stage.ts';

const MAX_OUTPUT_LINES = 40;

/** What the store holds of a scan. */
export function createScanRecord({ store, settings, job, position }: StageContext) {
  const stage = () => store.jobs.require(job.id).stages[position] as Stage;
  const plan = planFor(job.size_bytes, stage());
  const save = (checkpoint: Checkpoint) => store.facts.set(job.id, checkpointFact, checkpoint);

  function scan(): Scan {
    const bad = store.surface.badBlocks(job.id);
    return {
      plan,
      checkpoint: checkpointFor(job, position, store.facts.get(job.id, checkpointFact)),
      bad: bad.map(({ offset }) => offset),
      unreadable: bad.filter(({ kind }) => kind === 'unreadable').map(({ offset }) => offset),
      threshold: settings.current().bad_block_threshold,
    };
  }

  /** Timed on the host, so neither a pause nor a restart of the app can make a segment look slow. */
  function saveSegment(step: Extract<Step, { segment: unknown }>, report: StepReport): number | null {
    const { from, to, tail_bytes } = step.segment;
    const { bytes, milliseconds } =
      step.task === 'sweep'
        ? { bytes: bytesOf(step), milliseconds: report.milliseconds }
        : report.moved[step.task === 'fill' ? 'write' : 'read'];
    const speed = milliseconds ? Math.round((bytes / milliseconds) * 1000) : null;
    // A slow place is slow under every pattern, and a busy host is not.
    const before = step.task === 'sweep' ? store.surface.speedAt(job.id, position, from) : null;
    store.surface.saveSegment(job.id, position, {
      offset: from,
      length: to + tail_bytes - from,
      verified: step.task === 'sweep' ? step.pattern === PATTERNS.at(-1) : step.task !== 'fill',
      bytes_per_second: Math.max(speed ?? 0, before ?? 0) || null,
    });
    return speed;
  }

  function commit({ checkpoint, bad = [], warning = '', outcome }: Ruling, lines: string[]): void {
    store.transaction(() => {
      const blocks = bad.map(({ offset, kind }) => `Bad block at byte ${offset} (${kind})`);
      store.logs.append(job.id, [...lines, ...blocks, warning].join('\n'));
      store.surface.addBadBlocks(job.id, bad);
      if (outcome) store.facts.set(job.id, endingFact, outcome);
      save(checkpoint);
    });
  }

  function apply(step: Step, report: StepReport, ruling: Ruling): void {
    const rechecked = scan().checkpoint.suspects.length > 0;
    store.transaction(() => {
      const speed = ruling.proven && 'segment' in step ? saveSegment(step, report) : null;
      if (ruling.proven && report.seeks)
        store.jobs.updateStage(job.id, position, { seeks: addSeeks(stage().seeks, report.seeks) });
      const result = ruling.proven
        ? `done${speed ? `, ${formatBytes(speed)}/s` : ''}`
        : rechecked
          ? 'second try'
          : 'not clean';
      commit(ruling, [
        ...report.output.slice(-MAX_OUTPUT_LINES),
        `${describeStep(step, plan)}: ${ruling.result ?? result}.`,
      ]);
      store.surface.addSlowReads(job.id, report.slow_reads);
      if (ruling.warning) {
        const key = step.task === 'probe' ? 'probe' : report.stamps.lost.length > 0 ? 'stamps' : 'link';
        store.jobs.warn(job.id, key, ruling.warning);
      }
    });
  }

  function conclude(): Turn {
    const { bad, threshold } = scan();
    const outcome = judgeBadBlocks(scan());
    if (outcome) return over(outcome);
    const { segments, slow_reads } = store.surface.map(job.id, position);
    const slow = segments.filter((segment) => segment.slow);
    const warn = (key: string, count: number, noun: string, first: number | undefined, rest: string) =>
      first !== undefined &&
      store.jobs.warn(
        job.id,
        key,
        `${FINDERS[plan.mode].title} found ${counted(count, noun)}, the first at byte ${formatNumber(first)}${rest}`,
      );
    warn('bad_blocks', bad.length, 'bad block', bad[0], `; the limit is ${threshold}.`);
    warn(
      'slow_region',
      slow.length,
      'slow region',
      slow[0]?.offset,
      `: ${formatBytes(slow[0]?.bytes_per_second ?? 0)}/s, under half the speed of its neighbours.`,
    );
    warn(
      'slow_reads',
      slow_reads.length,
      'slow read',
      slow_reads[0]?.offset,
      `; each took over ${formatNumber(SLOW_READ_MS)} ms.`,
    );
    const slower = slowerThanPeers(segments, peersOf(store.surface.peerSpeeds(job.id, position)));
    if (slower) store.jobs.warn(job.id, 'slower_than_peers', slower);
    const { seeks } = stage();
    if (seeks) store.logs.append(job.id, describeSeeks(seeks));
    return { is: 'passed' };
  }

  return { stage, scan, save, commit, apply, conclude };
}
export type ScanRecord = ReturnType<typeof createScanRecord>;
