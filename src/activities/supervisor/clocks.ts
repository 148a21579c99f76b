import { formatDuration } from '../../domain/format.ts';
import { type Outcome, unknown } from '../../domain/job/job.ts';
import { slowPollMs } from '../../domain/settings/pace.ts';
import { pollMs } from '../../jobs/dependencies.ts';
import { type Clocks, clocksFact } from '../../store/facts.ts';
import type { StageContext, Turn } from '../stage.ts';

// No turn takes longer than a host call's deadline. More than that between two is an app that was suspended.
const LONGEST_TURN_MS = 100_000;
const COUNTED: Turn['is'][] = ['working', 'blocked', 'missing'];

/** Counts only time that this app has watched go by, so a queue, a pause, and a host or app that is off never count. */
export function createClocks(context: StageContext): (turn: Turn) => Outcome | undefined {
  const { store, settings, job, position } = context;
  // So a stage that repeats does not take on the clocks of the one before it.
  const repeats = job.stages.findIndex(({ stage_name }) => stage_name === context.name) < position;
  const name = repeats ? `${position}:${context.name}` : context.name;
  const fresh: Clocks = { mark: name, furthest: 0, idle_ms: 0, missing_ms: 0, paused: false };
  const saved = store.facts.get(job.id, clocksFact);
  let clocks = saved?.mark.startsWith(name) ? saved : fresh;
  let savedAt = Number.NEGATIVE_INFINITY;
  let countingSince: number | null = null;

  return (turn) => {
    const now = performance.now();
    const elapsed = Math.min(now - (countingSince ?? now), pollMs(context) + LONGEST_TURN_MS);
    countingSince = COUNTED.includes(turn.is) ? now : null;
    // The work that led up to a pause counts, or a drive that is hot again at every second poll would go round for ever.
    if (turn.is === 'hot') clocks = { ...clocks, idle_ms: clocks.idle_ms + elapsed, paused: true };
    // The work that a person's pause has cost is no fault of the drive, so going over it again is progress.
    if (turn.is === 'held') {
      clocks = fresh;
      store.facts.set(job.id, clocksFact, clocks);
    }
    if (countingSince === null) return undefined;

    const mark = turn.is === 'working' ? `${name} ${turn.mark}` : clocks.mark;
    if (turn.is === 'missing') clocks = { ...clocks, missing_ms: clocks.missing_ms + elapsed };
    else if (turn.is === 'working' && (mark !== clocks.mark || turn.reached > clocks.furthest))
      clocks = { ...fresh, mark, furthest: turn.reached };
    else clocks = { ...clocks, idle_ms: clocks.idle_ms + elapsed, missing_ms: 0 };
    if (now - savedAt >= slowPollMs(settings.current())) {
      store.facts.set(job.id, clocksFact, clocks);
      savedAt = now;
    }

    const limit = settings.current().stuck_job_hours * 3600;
    if (turn.is === 'missing' && clocks.missing_ms / 1000 > limit) {
      if (turn.twins) return unknown('DRIVE UNUSABLE', turn.text);
      return unknown(
        'DRIVE MISSING',
        `The drive has been gone from the host for ${formatDuration(limit)}. Check its power and cable.`,
      );
    }
    const patience = Math.max(limit, (turn.is === 'working' && turn.patience_seconds) || 0);
    if (turn.is === 'missing' || clocks.idle_ms / 1000 <= patience) return undefined;
    const where = 'text' in turn ? turn.text.replace(/\.?$/, '.') : '';
    const cure = clocks.paused
      ? 'It paused for heat before it got further. Improve its cooling.'
      : "Check the host's kernel log.";
    return unknown('STALLED', `No progress for ${formatDuration(patience)}. ${where} ${cure}`);
  };
}
