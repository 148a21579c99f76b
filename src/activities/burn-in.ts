import { ApplicationFailure, activityInfo } from '@temporalio/activity';
import { formatBytes } from '../domain/format.ts';
import type { Job, Outcome, StageName } from '../domain/job/job.ts';
import { type AppMemo, statusOf } from '../domain/job/workflow-contract.ts';
import type { Engine } from '../jobs/dependencies.ts';
import { endJob } from '../jobs/ending.ts';
import { liftPause, pauseJob } from '../jobs/holds.ts';
import { takeSlot } from '../jobs/queue.ts';
import { resetDrive } from '../jobs/reset.ts';
import { handOverToQuarantine } from '../jobs/runs/workflow-id.ts';
import { checkpointFact } from '../store/facts.ts';
import { bansItsDrive } from '../store/shown-job.ts';
import { type Application, admit } from './admit.ts';
import { withHeartbeats } from './heartbeat.ts';
import { NO_JOB } from './own-runs.ts';
import type { Stage, StageContext } from './stage.ts';
import { finalCheck } from './stages/final-check.ts';
import { precheck } from './stages/precheck.ts';
import { rescue } from './stages/rescue/rescue.ts';
import { selfTest } from './stages/self-test.ts';
import { surfaceScan } from './stages/surface/surface-scan.ts';
import { supervise } from './supervisor/supervise.ts';

/** The operator, in the audit log. */
const BY_SIGNAL = 'Temporal';

/** Each takes the workflow's first run id, which is the key of its job. */
export function createBurnInActivities(engine: Engine) {
  const { store, attempts, tenancy, workflows } = engine;

  function jobOf(runId: string): Job {
    const job = store.jobs.byRun(runId);
    if (job) return job;
    throw ApplicationFailure.nonRetryable("The app's database has no job for this run. Start the drive anew.", NO_JOB);
  }

  /** For people, in Temporal Web. A retry goes by the store, where a crash loses nothing. */
  function heartbeatOf({ id, state, status_text, percent, bytes_per_second, eta_at, bad_blocks }: Job) {
    const speed = bytes_per_second ? `${formatBytes(bytes_per_second)}/s` : null;
    const checkpoint = store.facts.get(id, checkpointFact) ?? null;
    return { state, doing: status_text, percent, speed, bytes_per_second, eta_at, bad_blocks, checkpoint };
  }

  /** A stage that release 0.1.0 scheduled names no position, and is the only one of its name. */
  const stage =
    (name: StageName, makeStage: (context: StageContext) => Stage) => async (runId: string, at?: number) => {
      const { id: jobId, stages } = jobOf(runId);
      const position = at ?? stages.findIndex(({ stage_name }) => stage_name === name);
      if (stages[position]?.stage_name !== name)
        throw ApplicationFailure.nonRetryable(`Job ${jobId} has no such ${name}.`);
      return withHeartbeats(
        (cancelled) =>
          attempts.run(jobId, cancelled, (signal, alarm) =>
            supervise(engine, { jobId, name, position, signal, alarm }, makeStage),
          ),
        () => ({ stage: name, ...heartbeatOf(jobOf(runId)) }),
      );
    };

  return {
    async admit(application: Application) {
      const run = activityInfo().workflowExecution;
      if (!run) throw ApplicationFailure.nonRetryable('Only a workflow can start a job.');
      const job = await withHeartbeats(() => admit(engine, application, run));
      const refused = job.state === 'unknown' && job.started_at === null;
      const stages = job.stages.map(({ stage_name }) => stage_name);
      const hostAttribute = (await workflows.knowsHostAttribute()) ? job.host_id : undefined;
      // Release 0.1.0 gave no memo and no host, and its histories have to replay.
      return { status: statusOf(job), stages, refused, hostAttribute, memo: tenancy.memo as AppMemo | undefined };
    },
    takeSlot: async (runId: string) => takeSlot(engine, jobOf(runId).id),
    pause: (runId: string) => withHeartbeats(() => pauseJob(engine, jobOf(runId).id, BY_SIGNAL)),
    resume: async (runId: string) => liftPause(engine, jobOf(runId).id, BY_SIGNAL),

    precheck: stage('precheck', precheck),
    shortSelfTest: stage('short_smart', selfTest('short')),
    conveyanceSelfTest: stage('conveyance_smart', selfTest('conveyance')),
    longSelfTest: stage('long_smart', selfTest('long')),
    surfaceScan: stage('surface_validate', surfaceScan),
    surfaceRead: stage('surface_read', surfaceScan),
    seekStress: stage('seek_stress', surfaceScan),
    finalCheck: stage('final_check', finalCheck),
    rescue: stage('rescue', rescue),

    async finish(runId: string, outcome: Outcome) {
      const job = await withHeartbeats(() => endJob(engine, jobOf(runId).id, outcome));
      if (bansItsDrive(store, job)) handOverToQuarantine(engine, job.drive_id);
      return statusOf(job);
    },
    isBanned: async (runId: string) => bansItsDrive(store, jobOf(runId)),
    /** Lifts only this job's own ban, and so does nothing while the job runs. */
    async liftBan(runId: string): Promise<void> {
      const job = jobOf(runId);
      if (bansItsDrive(store, job)) resetDrive(store, job.drive_id, BY_SIGNAL);
    },
  };
}
export type BurnInActivities = ReturnType<typeof createBurnInActivities>;
