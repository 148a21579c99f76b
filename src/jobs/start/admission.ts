import type { HostDrive } from '../../domain/drive/block-device.ts';
import { confirm, objection, objectToReading } from '../../domain/drive/guard.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import { type Job, unknown } from '../../domain/job/job.ts';
import { runsSteps, stageWrites } from '../../domain/job/named-plans.ts';
import { Refusal } from '../../domain/job/refusal.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { workflowIdFor } from '../../domain/job/workflow-contract.ts';
import { confirmationFact } from '../../store/facts.ts';
import type { Store } from '../../store/store.ts';
import { recordEnd } from '../ending.ts';
import type { KnownHost } from '../hosts/hosts.ts';
import { subjectOf } from '../state-changes.ts';
import { inherit, objectToContinuing, whyNotContinue } from './continuation.ts';
import { type Guarded, guardForWriting, obstacleOn } from './guard.ts';
import type { Order } from './order.ts';
import { assessRescue, describeRescue, makeImage, openRescue, type RescuePlan } from './rescue-admission.ts';
import type { Found, Obstacle } from './survey.ts';

export interface Assessment extends Guarded {
  host: KnownHost;
  drive: HostDrive;
  rescue?: RescuePlan;
}

export function obstacleFor(store: Store, driveId: string, { kind, resume_job }: Order): Obstacle | null {
  const obstacle = obstacleOn(store, driveId, { mayHaveFailed: kind === 'rescue' });
  const message = !obstacle && resume_job && whyNotContinue(store, resume_job, driveId);
  return message ? { reason: 'CANNOT CONTINUE', message } : obstacle;
}

/** The guard, at the start. */
export async function assess(store: Store, found: Found, order: Order): Promise<Assessment | Obstacle> {
  const { host, drive, missingTool } = found;
  if (order.rescue) {
    const assessed = await assessRescue(store, found, order.rescue);
    return 'reason' in assessed ? assessed : { host, drive, signatures: null, ...assessed };
  }
  const other =
    (order.stages.some(runsSteps) ? objectToReading(drive) : null) ??
    (order.resume_job ? objectToContinuing(store, order.resume_job, drive) : null) ??
    (missingTool ? objection('TOOL ERROR', drive, missingTool) : null);
  if (order.stages.some(stageWrites))
    return { host, drive, ...(await guardForWriting(store, host, drive, order, other)) };
  const unnamed = drive.identified ? null : objection('DRIVE UNUSABLE', drive, drive.availability_reason);
  return { host, drive, objection: unnamed ?? other, signatures: null };
}

function describeOrder({ stages, resume_job, surface_mode }: Order, { signatures, rescue }: Assessment): string {
  if (rescue) return describeRescue(rescue);
  const list = stages.map(({ stage_name }) => STAGE_TITLES[stage_name].toLowerCase()).join(', ');
  const scan = signatures ? ` Its serial was confirmed for a ${surface_mode} scan, which erases it.` : '';
  return `${resume_job ? `, to continue job ${resume_job}` : ''}: ${list}.${scan}`;
}

/** The job of a start that the guard refused has ended already. */
export async function openJob(store: Store, runId: string, assessment: Assessment, order: Order): Promise<Job> {
  const { host, drive, signatures, objection, rescue } = assessment;
  const image_path = rescue?.request.image_path ?? null;
  const image = image_path && !objection ? await makeImage(host, drive, image_path) : null;
  if (!host.settings.current().ssh_host || host.gone.aborted)
    throw new Refusal(
      'unavailable',
      'host_unavailable',
      `Nothing was started. The host ${host.id} is no longer in use.`,
    );
  const { kind, stages, operator, policy, surface_mode, schedule_id = null } = order;
  const { id: drive_id, devname, serial, model, size_bytes } = drive;
  return store.transaction(() => {
    const names = {
      run_id: runId,
      workflow_id: workflowIdFor(kind, drive_id),
      drive_id,
      devname,
      serial,
      model,
      size_bytes,
    };
    const job = store.jobs.create({
      ...names,
      host_id: host.id,
      kind,
      stages,
      operator,
      policy,
      surface_mode,
      schedule_id,
      target_id: rescue?.target?.drive.id ?? null,
      image_path,
    });
    if (rescue) openRescue(store, job, drive, rescue, image);
    if (schedule_id) store.schedules.markHandled(schedule_id, drive_id, null);
    store.facts.set(job.id, confirmationFact, confirm(drive, signatures));
    const message = `${jobTitle(job)} of ${serial} (${[model, drive.unit, devname].filter(Boolean).join(', ')}) requested${describeOrder(order, assessment)}`;
    const doomed = (signatures ?? rescue?.target?.signatures ?? []).map((signature) => `To be erased: ${signature}`);
    store.logs.append(job.id, [message, ...doomed].join('\n'));
    store.audit.record('job_started', message, subjectOf(job, operator));
    if (job.target_id)
      store.audit.record('job_started', message, { ...subjectOf(job, operator), drive_id: job.target_id });
    if (signatures && drive.unit) {
      const part = `Only ${drive.unit} of the drive is scanned. Each of its other parts needs a burn-in of its own.`;
      store.jobs.warn(job.id, 'part', part);
    }
    const earlier = order.resume_job && store.jobs.get(order.resume_job);
    if (objection) recordEnd(store, job, unknown(objection.reason, objection.text));
    else if (earlier)
      inherit(store, job, earlier, { holdsData: Boolean(signatures?.length), mayErase: order.erase_existing_data });
    return store.jobs.require(job.id);
  });
}
