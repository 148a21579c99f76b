import { type Alert, type AlertEvent, jobAlert } from '../domain/alerts/alert.ts';
import { messageOf } from '../domain/format.ts';
import { jobTitle } from '../domain/job/coverage.ts';
import { type Job, type JobKind, type Outcome, unknown } from '../domain/job/job.ts';
import { isCheck } from '../domain/job/named-plans.ts';
import { isOpen } from '../domain/job/states.ts';
import { describeResult, GO_ON_BY_MAPFILE } from '../domain/rescue/words.ts';
import { waitAtMost } from '../host/wait-at-most.ts';
import { endingFact, strandingFact } from '../store/facts.ts';
import { now } from '../store/sql.ts';
import type { Store } from '../store/store.ts';
import { cleanUp } from './clean-up.ts';
import type { Engine } from './dependencies.ts';
import type { Run } from './runs/runs.ts';
import { subjectOf } from './state-changes.ts';

// A job ends on time even if its host hangs. What is left there is stopped later.
const CLEAN_UP_PATIENCE_MS = 5000;

const ALERTS: Record<JobKind, Partial<Record<Outcome['state'], AlertEvent>>> = {
  burnin: { passed: 'burnin_passed', failed: 'burnin_failed', unknown: 'burnin_unknown' },
  self_test: { failed: 'self_test_failed', unknown: 'self_test_unknown' },
  rescue: { completed: 'rescue_completed', unknown: 'rescue_unknown' },
};

export function terminated({ kind }: Pick<Job, 'kind'>): Outcome {
  const cure = kind === 'rescue' ? GO_ON_BY_MAPFILE : 'Continue the job, or start the drive again.';
  return unknown('TERMINATED', `Its workflow was terminated in Temporal. ${cure}`);
}

/** The one state of a workflow that ends its job. */
export const wasTerminated = (store: Store, { id }: Pick<Job, 'id'>, run: Run | undefined): boolean =>
  run?.status === 'TERMINATED' && run.runId !== store.facts.get(id, strandingFact)?.given_up;

/** The first outcome given for a job is the one that stands. Returns the ended job. */
export async function endJob(engine: Engine, jobId: number, wanted: Outcome): Promise<Job> {
  const { store, attempts, log } = engine;
  const read = () => store.jobs.require(jobId);
  const job = read();
  if (!isOpen(job.state)) return job;
  const outcome = store.facts.get(jobId, endingFact) ?? (wanted.state === 'passed' ? withProof(job) : wanted);
  store.transaction(() => {
    store.facts.set(jobId, endingFact, outcome);
    if (job.started_at) store.leftovers.add(jobId);
  });
  if (job.started_at) {
    const cleaned = cleanUp(engine, job).catch((error) =>
      log.debug(`Job ${jobId} will be cleaned up later: ${messageOf(error)}`),
    );
    attempts.interrupt(jobId);
    await waitAtMost(CLEAN_UP_PATIENCE_MS, cleaned);
  }
  recordEnd(store, read(), outcome);
  return read();
}

/** A workflow's word is not enough for a pass: the store must show it. */
function withProof({ stages }: Job): Outcome {
  const unfinished = stages.find(({ state }) => state !== 'passed' && state !== 'skipped');
  if (unfinished)
    return unknown('NOT TESTED', `The stage ${unfinished.stage_name} was not finished, so there is no verdict.`);
  const tested = stages.some((stage) => stage.state === 'passed' && !isCheck(stage));
  return tested
    ? { state: 'passed' }
    : unknown(
        'NOT TESTED',
        "The drive can't do the self-tests of this plan, so no test ran. A surface scan would test it.",
      );
}

export function recordEnd(store: Store, job: Job, outcome: Outcome): void {
  if (!isOpen(job.state)) return;
  const { state } = outcome;
  const [failure_reason, error_text] = 'reason' in outcome ? [outcome.reason, outcome.text] : [null, null];
  const finished_at = now();
  store.transaction(() => {
    store.facts.set(job.id, endingFact, outcome);
    const running = job.stages.findIndex((stage) => stage.state === 'running');
    if (running >= 0) store.jobs.updateStage(job.id, running, { state, error_text, finished_at });
    const percent = state === 'passed' || state === 'completed' ? 100 : job.percent;
    store.jobs.update(job.id, {
      state,
      failure_reason,
      error_text,
      finished_at,
      percent,
      status_text: null,
      paused_by: null,
      needs_resume: false,
      bytes_per_second: null,
      eta_at: null,
    });

    const why = state === 'completed' ? describeResult(job) : error_text && `${failure_reason}. ${error_text}`;
    const message = `${jobTitle(job)} of ${job.serial}: ${state}.${why ? ` ${why}` : ''}`;
    store.logs.append(job.id, message);
    store.audit.record(`job_${state}`, message, subjectOf(job));
    const ended = store.jobs.require(job.id);
    const event = ALERTS[job.kind][state];
    if (event) store.alerts.raise(alertOfEnd(event, ended));
    if (job.schedule_id && state === 'passed') store.schedules.lightenBefore(job);
  });
}

/** A drive that turns out to refuse its scheduled test is news once, and not every week. */
function alertOfEnd(event: AlertEvent, job: Job): Alert {
  const alert = jobAlert(event, job);
  const [stage] = job.stages;
  const isUnable = job.schedule_id && stage?.state === 'skipped';
  return isUnable ? { ...alert, event_id: `${job.drive_id}-no-${stage.stage_name}` } : alert;
}
