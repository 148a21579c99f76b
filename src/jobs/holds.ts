import { setTimeout as sleep } from 'node:timers/promises';
import { jobAlert } from '../domain/alerts/alert.ts';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { isOpen } from '../domain/job/states.ts';
import { heatFact, pauseFact, strandingFact } from '../store/facts.ts';
import type { Engine } from './dependencies.ts';
import { asRefusal, freeIdForStart } from './runs/workflow-id.ts';
import { showState } from './state-changes.ts';

// A pause is answered on time even if the host hangs. Its work is stopped when the host is back.
const STOP_PATIENCE_MS = 5000;
const STOP_LOOK_MS = 50;

/** Changes what holds an open job, shows the result, and has its stage look at that. */
function changeHold({ store, attempts }: Engine, jobId: number, change: () => void, operator?: string): void {
  const job = store.jobs.require(jobId);
  if (!isOpen(job.state)) return;
  store.transaction(() => {
    change();
    if (store.facts.get(jobId, heatFact)?.paused)
      showState(store, jobId, 'paused', 'The drive is too hot. It goes on when it has cooled.', operator);
    else showState(store, jobId, job.started_at ? 'running' : 'queued', null, operator);
  });
  attempts.wake(jobId);
}

/** Returns when the job's writer or self-test has stopped, or the host has had its time to answer. */
export async function pauseJob(engine: Engine, jobId: number, operator: string): Promise<void> {
  const { store, attempts } = engine;
  const pause = () => store.facts.get(jobId, pauseFact);
  if (!pause())
    changeHold(engine, jobId, () => store.facts.set(jobId, pauseFact, { operator, stopped: false }), operator);
  for (let waited = 0; waited < STOP_PATIENCE_MS; waited += STOP_LOOK_MS) {
    if (pause()?.stopped !== false || !attempts.isAtWork(jobId)) return;
    await sleep(STOP_LOOK_MS);
  }
}

export function liftPause(engine: Engine, jobId: number, operator: string): void {
  const { facts } = engine.store;
  if (facts.get(jobId, pauseFact)) changeHold(engine, jobId, () => facts.set(jobId, pauseFact, null), operator);
}

export const isStranded = ({ store }: Pick<Engine, 'store'>, jobId: number): boolean =>
  Boolean(store.facts.get(jobId, strandingFact)?.cause);

/** The job's workflow can't do its work. That alerts once, however the cause changes until the job goes on. */
export function strand(engine: Engine, jobId: number, cause: string): void {
  const { store } = engine;
  const before = store.facts.get(jobId, strandingFact) ?? { cause: null, count: 0, given_up: null };
  if (before.cause === cause) return;
  const count = before.count + (before.cause ? 0 : 1);
  store.transaction(() => {
    changeHold(engine, jobId, () => store.facts.set(jobId, strandingFact, { ...before, cause, count }));
    const job = store.jobs.require(jobId);
    if (isOpen(job.state)) store.alerts.raise(jobAlert('job_interrupted', job, `${count}`));
  });
}

export function unstrand(engine: Engine, jobId: number, operator?: string): void {
  const { facts } = engine.store;
  const before = facts.get(jobId, strandingFact);
  if (!before?.cause) return;
  changeHold(engine, jobId, () => facts.set(jobId, strandingFact, { ...before, cause: null }), operator);
}

/** Lifts a person's pause, and gives a job whose workflow is lost or stuck a new one. */
export async function resumeJob(engine: Engine, job: Job, operator: string): Promise<void> {
  if (job.paused_by === 'heat')
    throw new Refusal('conflict', 'paused_for_heat', `Job ${job.id} is paused for heat. ${job.status_text}`);
  if (isStranded(engine, job.id)) {
    await engine
      .oneStartAtATime([job.workflow_id], () => replaceWorkflow(engine, job, operator))
      .catch((error) => Promise.reject(asRefusal(error)));
  }
  liftPause(engine, job.id, operator);
}

async function replaceWorkflow(engine: Engine, job: Job, operator: string): Promise<void> {
  const { store, workflows, tenancy } = engine;
  await tenancy.claim();
  const run = await workflows.runOf(job);
  const stranding = store.facts.get(job.id, strandingFact);
  if (!stranding?.cause) return;
  if (run?.status === 'RUNNING') {
    store.facts.set(job.id, strandingFact, { ...stranding, given_up: run.runId });
    await workflows.terminate(run, 'Its job was resumed under a new workflow.');
  }
  await freeIdForStart(engine, job.workflow_id);
  // The input is for the reader. The workflow's first activity finds the job by its run.
  const runId = await workflows.start(job.kind, job.drive_id, [{ drive_id: job.drive_id, operator }]);
  store.transaction(() => {
    store.jobs.addRun(job.id, runId);
    store.logs.append(job.id, `It was resumed under a new workflow, whose run is ${runId}.`);
    unstrand(engine, job.id, operator);
  });
}
