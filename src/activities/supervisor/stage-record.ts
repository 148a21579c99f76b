import type { Job, StageName } from '../../domain/job/job.ts';
import { overallPercent, roundPercent, secondsLeft, type Workload } from '../../domain/job/progress.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { showState } from '../../jobs/state-changes.ts';
import { smartAfterFact, smartBeforeFact } from '../../store/facts.ts';
import { now } from '../../store/sql.ts';
import type { Store } from '../../store/store.ts';
import type { StageContext, Turn, Working } from '../stage.ts';

/** False if an earlier attempt has already finished the stage. */
export function beginStage(store: Store, job: Job, name: StageName, position: number): boolean {
  const state = job.stages[position]?.state;
  if (state !== 'pending') return state === 'running';
  store.transaction(() => {
    store.jobs.update(job.id, { stage_name: name });
    store.jobs.updateStage(job.id, position, { state: 'running', started_at: now() });
    store.logs.append(job.id, `${STAGE_TITLES[name]}: started.`);
  });
  return true;
}

export function closeStage(context: StageContext, turn: Extract<Turn, { is: 'passed' | 'skipped' }>): void {
  const { store, job, name, position } = context;
  const why = turn.is === 'skipped' ? turn.text : null;
  store.transaction(() => {
    showState(store, job.id, 'running', null);
    showProgress(context, { percent: 100, seconds_left: 0 });
    store.jobs.updateStage(job.id, position, { state: turn.is, error_text: why, finished_at: now() });
    store.logs.append(job.id, `${STAGE_TITLES[name]}: ${turn.is}. ${why ?? ''}`.trim());
    // Most drives have no conveyance test, so that is no news.
    if (why && name !== 'conveyance_smart')
      store.jobs.warn(job.id, `skipped_${name}`, `The ${STAGE_TITLES[name].toLowerCase()} was skipped. ${why}`);
  });
}

/** `quick`: the stage's turns come at every poll, so its progress is saved only with its next words. */
export function showTurn(context: StageContext, turn: Turn, quick = false): void {
  const { store, job } = context;
  if (!('text' in turn)) return;
  store.transaction(() => {
    showState(
      store,
      job.id,
      turn.is === 'working' ? 'running' : turn.is === 'hot' ? 'paused' : 'interrupted',
      turn.text,
    );
    if (turn.is === 'working' && turn.progress) showProgress(context, turn.progress);
    if (!quick) store.jobs.saveProgress(job.id);
  });
}

export function workloadOf({ store, job: { id, size_bytes } }: StageContext): Workload {
  const report = store.facts.get(id, smartBeforeFact) ?? store.facts.get(id, smartAfterFact);
  return { size_bytes, self_test_minutes: report?.self_test_minutes ?? { short: null, long: null } };
}

function showProgress(context: StageContext, progress: NonNullable<Working['progress']>): void {
  const { store, job, position } = context;
  const stage = { position, percent: roundPercent(progress.percent) };
  const current = store.jobs.require(job.id);
  const stages = current.stages.map((each, index) => (index === position ? { ...each, percent: stage.percent } : each));
  const workload = workloadOf(context);
  // A turn that was under way can end after the job was held.
  const runs = current.state === 'running';
  // Only a rescue's first pass has a pace to go by.
  const foreseeable = job.kind !== 'rescue' || progress.seconds_left !== null;
  const endsAt = new Date(Date.now() + secondsLeft(stages, workload, progress.seconds_left) * 1000);
  store.jobs.showProgress(job.id, {
    stage,
    percent: overallPercent(stages, workload),
    bytes_per_second: runs && progress.bytes_per_second ? Math.round(progress.bytes_per_second) : null,
    eta_at: runs && foreseeable ? endsAt.toISOString() : null,
  });
}
