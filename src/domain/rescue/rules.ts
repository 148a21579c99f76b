import { counted, formatBytes, formatNumber } from '../format.ts';
import { type Outcome, unknown } from '../job/job.ts';
import { lastWords, MAX_RUNS } from '../scan/rules.ts';
import type { CopyReport, StepReport } from '../scan/step-report.ts';
import type { RescueCheckpoint } from './checkpoint.ts';
import { lengthOf, type RescueMap } from './map.ts';
import { afterWalk, type Walk, type Work } from './next-work.ts';
import { PHASES } from './phases.ts';
import { isClosing, type Standing, thinned } from './task.ts';
import { GO_ON_BY_MAPFILE } from './words.ts';

// The same numbers on every host: ENOSPC, and EDQUOT of FreeBSD and of Linux.
const NO_ROOM = [28, 69, 122];

/** What follows from a step that the guard let through. */
export interface RescueRuling {
  checkpoint: RescueCheckpoint;
  map: RescueMap;
  /** For the log. */
  note?: string;
  /** What the job has to wait for. */
  waits?: 'silent' | 'full';
  outcome?: Outcome;
}

/**
 * A pulled cable looks like a sector that hangs the drive, so a read that the source dropped out at counts as failed only
 * when that happens twice. Without that the rescue would never get past such a sector.
 */
function walkOf({ copied, failed, dropped, reached }: CopyReport, work: Work, droppedAt: number | null): Walk | null {
  if (!reached) return null;
  if (!dropped) return { copied, failed, reached };
  if (dropped.from === droppedAt) return { copied, failed: [...failed, dropped], reached };
  const position = PHASES[work.cursor.phase].backward ? dropped.to : dropped.from;
  return { copied, failed, reached: { position, strikes: Math.max(0, reached.strikes - 1) } };
}

function unclean(standing: Standing, report: StepReport): RescueRuling {
  const { map, terms } = standing;
  const { unwritten } = report.copy;
  const checkpoint = { ...standing.checkpoint, launched: false, lost: true };
  if (terms.image && unwritten && NO_ROOM.includes(unwritten.errno)) return { checkpoint, map, waits: 'full' };

  const next = { ...checkpoint, unclean_runs: checkpoint.unclean_runs + 1 };
  const why = unwritten
    ? `a write at byte ${formatNumber(unwritten.offset)} failed: ${unwritten.text}`
    : lastWords(report);
  const ruling = { checkpoint: next, map, note: `The step was not finished cleanly: ${why}.` };
  if (next.unclean_runs < MAX_RUNS) return ruling;
  const cure = terms.image ? "Check the image's file system." : 'Start again with another target.';
  const outcome = unwritten
    ? unknown('DRIVE UNUSABLE', `The target can't be written: in ${MAX_RUNS} tries, ${why}. ${cure}`)
    : unknown(
        'TOOL ERROR',
        `A step was not finished cleanly in ${MAX_RUNS} runs. The last time, ${why}. ${GO_ON_BY_MAPFILE}`,
      );
  return { ...ruling, outcome };
}

function describeWalk({ cursor }: Work, { copied, failed }: Walk): string {
  const done = `${formatBytes(lengthOf(copied))} ${cursor.phase === 'fill' ? 'written' : 'copied'}`;
  const [first] = failed;
  const errors =
    first && `, and ${counted(failed.length, 'range')} not read, the first at byte ${formatNumber(first.from)}`;
  return `${PHASES[cursor.phase].title}: ${done}${errors ?? ''}.`;
}

/** Nothing counts that the target was not flushed after. */
export function ruleOnCopy(standing: Standing, work: Work, report: StepReport): RescueRuling {
  const { copy, milliseconds } = report;
  const before = standing.checkpoint;
  const walk = walkOf(copy, work, before.dropped_at);
  const proven = report.end?.how === 'finished' && report.flushed && (walk || work.ranges.length === 0);
  if (!proven) return unclean(standing, report);

  const sealed = {
    ...before,
    cursor: work.cursor,
    launched: false,
    lost: false,
    unclean_runs: 0,
    edges: copy.edges,
    spots: thinned([...before.spots, ...copy.spots]),
    dropped_at: copy.dropped?.from ?? null,
  };
  if (!walk)
    return {
      checkpoint: sealed,
      map: standing.map,
      ...(isClosing(standing, work) && { outcome: { state: 'completed' } }),
    };
  const { map, cursor } = afterWalk(standing.map, work, walk);
  const bytes_per_second = milliseconds ? (1000 * lengthOf(walk.copied)) / milliseconds : null;
  const note = describeWalk(work, walk);
  return { checkpoint: { ...sealed, cursor, bytes_per_second }, map, note, ...(copy.dropped && { waits: 'silent' }) };
}
