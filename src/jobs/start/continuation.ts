import type { HostDrive } from '../../domain/drive/block-device.ts';
import { isConfirmed, type Objection, objection } from '../../domain/drive/guard.ts';
import type { Job } from '../../domain/job/job.ts';
import { isCheck, runsSteps, stageWrites } from '../../domain/job/named-plans.ts';
import { endedUnjudged, isOpen } from '../../domain/job/states.ts';
import { positionOf } from '../../domain/scan/checkpoint.ts';
import { continuedCheckpoint } from '../../domain/scan/continuation.ts';
import { planFor } from '../../domain/scan/plan.ts';
import { checkpointFact, confirmationFact, type Fact, smartAfterFact, smartBeforeFact } from '../../store/facts.ts';
import type { Store } from '../../store/store.ts';

/** Why this job can't be continued on this drive, with the cure. */
export function whyNotContinue(store: Store, jobId: number, driveId: string): string | null {
  const job = store.jobs.get(jobId);
  const anew = 'Start the drive anew, without resume_job.';
  if (job?.kind !== 'burnin') return `There is no burn-in ${jobId}. History and GET /api/v1/burnin list the ids.`;
  if (job.drive_id !== driveId) return `Job ${jobId} is of the drive ${job.drive_id}, not ${driveId}.`;
  if (isOpen(job.state)) return `Job ${jobId} has not ended. Resume it, or cancel it first.`;
  if (!endedUnjudged(job.state)) return `Job ${jobId} has a verdict: it ${job.state}. ${anew}`;
  const later = store.jobs.overtaker(job);
  if (!later) return null;
  if (later.state === 'failed') return `The drive has failed since, in job ${later.id}. ${anew}`;
  const how = later.resume_job === jobId ? 'has continued it already' : 'has written to the drive since';
  const cure =
    later.state === 'passed' || later.kind === 'rescue' ? anew : `Continue job ${later.id}, or start the drive anew.`;
  return `Job ${jobId} can't be continued, as job ${later.id} ${how}. ${cure}`;
}

/** A drive keeps its id when it is formatted to another size, and the earlier job's offsets then mean nothing. */
export function objectToContinuing(store: Store, jobId: number, drive: HostDrive): Objection | null {
  const confirmed = store.facts.get(jobId, confirmationFact);
  if (confirmed && isConfirmed(drive, confirmed) && confirmed.sector_bytes === drive.sector_bytes) return null;
  const text = `Its model, size, sector size or WWN is not what job ${jobId} saw. Start it anew, without resume_job.`;
  return objection('DRIVE UNUSABLE', drive, text);
}

/** Gives a new job what the earlier one has proven. The checks before and after the tests always run again. */
export function inherit(
  store: Store,
  job: Job,
  earlier: Job,
  consent: { holdsData: boolean; mayErase: boolean },
): void {
  store.jobs.update(job.id, { resume_job: earlier.id, percent: consent.holdsData ? 0 : earlier.percent });
  for (const [position, stage] of earlier.stages.entries()) {
    const { stage_name: _name, options: _options, ...record } = stage;
    const done = stage.state === 'passed' || stage.state === 'skipped';
    if (done && !isCheck(stage)) store.jobs.updateStage(job.id, position, record);
    else if (runsSteps(stage) && !(stageWrites(stage) && consent.holdsData))
      store.jobs.updateStage(job.id, position, { percent: stage.percent, seeks: stage.seeks });
  }
  store.jobs.copyFindings(earlier.id, job.id);

  function copy<Value>(fact: Fact<Value>, change = (value: Value) => value): void {
    const value = store.facts.get(earlier.id, fact);
    if (value) store.facts.set(job.id, fact, change(value));
  }
  copy(smartBeforeFact);
  copy(smartAfterFact);
  copy(checkpointFact, (checkpoint) => {
    const position = positionOf(checkpoint, job.stages);
    const stage = job.stages[position];
    const from = { runId: earlier.run_id, ...consent };
    return stage ? continuedCheckpoint(planFor(job.size_bytes, stage), { ...checkpoint, position }, from) : checkpoint;
  });
}
