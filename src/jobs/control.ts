import { messageOf } from '../domain/format.ts';
import type { Control } from '../domain/job/control.ts';
import type { Job } from '../domain/job/job.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { isOpen } from '../domain/job/states.ts';
import { SIGNALS, workflowIdOf } from '../domain/job/workflow-contract.ts';
import type { Engine } from './dependencies.ts';
import { endJob } from './ending.ts';
import { isStranded, pauseJob, resumeJob } from './holds.ts';
import { resetDrive } from './reset.ts';
import { awaitFreeId } from './runs/workflow-id.ts';
import { burnInOrder, rescueOrder, selfTestOrder } from './start/order.ts';
import { startJobs } from './start/start.ts';
import { subjectOf } from './state-changes.ts';

export function createControl(engine: Engine): Control {
  const { store, workflows, log } = engine;

  // The store decides, so a cancel and a reset hold even while Temporal is away. The reconciler tells it later.
  const tellLater = (error: unknown) => log.debug(`Temporal will be told later: ${messageOf(error)}`);

  function openJob(jobId: number): Job {
    const job = store.jobs.require(jobId);
    if (!isOpen(job.state))
      throw new Refusal('conflict', 'job_ended', `Job ${jobId} has already ended as ${job.state}.`);
    return job;
  }

  async function cancel(job: Job, operator: string): Promise<Job> {
    store.audit.record('job_cancel_requested', `Cancel of ${job.serial} requested.`, subjectOf(job, operator));
    const ended = await endJob(engine, job.id, { state: 'cancelled' });
    workflows.signal(job, SIGNALS.cancel).catch(tellLater);
    return ended;
  }

  return {
    startBurnIns({ drive_ids, confirm_serials, ...options }) {
      const { operator, erase_existing_data, resume_job } = options;
      return startJobs(engine, drive_ids, burnInOrder(store, options, confirm_serials), ({ drive, signatures }) => ({
        drive_id: drive.id,
        ...(signatures && { confirm_serial: drive.serial }),
        ...(resume_job ? { operator, erase_existing_data, resume_job } : options),
      }));
    },

    async startSelfTest(drive_id, type, operator) {
      const [job] = await startJobs(engine, [drive_id], selfTestOrder(type, operator), () => ({
        drive_id,
        type,
        operator,
      }));
      return job as Job;
    },

    async startRescue(request) {
      // The input is for the reader, and a mapfile can be larger than Temporal takes.
      const { mapfile: _mapfile, domain: _domain, ...shown } = request;
      const [job] = await startJobs(engine, [request.source_id], rescueOrder(request), () => shown);
      return job as Job;
    },

    cancel: async (jobId, operator) => cancel(openJob(jobId), operator),

    async pause(jobId, operator) {
      const { status_text } = openJob(jobId);
      if (isStranded(engine, jobId))
        throw new Refusal('conflict', 'job_interrupted', `Job ${jobId} can't be paused. ${status_text}`);
      await pauseJob(engine, jobId, operator);
      return store.jobs.require(jobId);
    },

    async resume(jobId, operator) {
      await resumeJob(engine, openJob(jobId), operator);
      return store.jobs.require(jobId);
    },

    // Newest first, so that no queued job starts in a slot that this frees.
    cancelAll: (operator) =>
      Promise.all(
        store.jobs
          .open()
          .filter(({ kind }) => kind === 'burnin')
          .toReversed()
          .map((job) => cancel(job, operator)),
      ),

    async cancelSelfTest(driveId, operator) {
      const job = store.jobs.openOn(driveId);
      if (job?.kind === 'self_test') return cancel(job, operator);
      const cure = job
        ? ` Its ${job.kind === 'rescue' ? 'rescue' : 'burn-in'} is job ${job.id}: cancel that instead.`
        : '';
      throw new Refusal('conflict', 'no_self_test', `${driveId} has no lone self-test running.${cure}`);
    },

    async reset(driveId, operator) {
      resetDrive(store, driveId, operator);
      await awaitFreeId(engine, workflowIdOf(driveId)).catch(tellLater);
    },
  };
}
