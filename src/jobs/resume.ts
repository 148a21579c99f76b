import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import type { Engine } from './dependencies.ts';
import { isStranded, liftPause, unstrand } from './holds.ts';
import { strandingFact } from './resume-facts.ts';
import { asRefusal, freeIdForStart } from './workflow-id.ts';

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
