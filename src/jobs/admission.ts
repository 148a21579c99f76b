import type { HostDrive } from '../domain/drive/block-device.ts';
import {
  confirm,
  lockedDrive,
  type Objection,
  objection,
  objectToListing,
  objectToProbe,
  objectToReading,
  objectToSerials,
  unconfirmedData,
} from '../domain/drive/guard.ts';
import { objectToSharing } from '../domain/drive/sharing.ts';
import { jobTitle } from '../domain/job/coverage.ts';
import { type Job, type JobKind, type StageOrder, type SurfaceMode, unknown } from '../domain/job/job.ts';
import { runsSteps, stageWrites } from '../domain/job/named-plans.ts';
import { Refusal } from '../domain/job/refusal.ts';
import { type StartOptions, stagesOf } from '../domain/job/start.ts';
import { workflowIdOf } from '../domain/job/workflow-contract.ts';
import type { SelfTestType } from '../domain/smart/report.ts';
import { HostError } from '../host/host-error.ts';
import { isBanned } from '../store/shown-job.ts';
import type { Store } from '../store/store.ts';
import { inherit, objectToContinuing, whyNotContinue } from './continuation.ts';
import { recordEnd } from './ending.ts';
import type { KnownHost } from './hosts/hosts.ts';
import { confirmationFact } from './resume-facts.ts';
import { subjectOf } from './state-changes.ts';
import type { Found, Obstacle } from './survey.ts';

/** What is asked for, however it was asked. */
export interface Order extends Pick<StartOptions, 'operator' | 'erase_existing_data' | 'policy' | 'resume_job'> {
  kind: JobKind;
  stages: StageOrder[];
  surface_mode: SurfaceMode;
  serials: string[];
  schedule_id?: string;
}

/** A start that continues a job has that job's options, and its own consent. */
export function burnInOrder(store: Store, start: StartOptions, serials: string[]): Order {
  const planned = stagesOf(start);
  const mode = planned.find(stageWrites)?.options.mode ?? start.surface_mode ?? 'thorough';
  const own: Order = { ...start, kind: 'burnin', stages: planned, surface_mode: mode, serials };
  const earlier = start.resume_job && store.jobs.get(start.resume_job);
  if (!earlier) return own;
  const { surface_mode, policy, stages } = earlier;
  return { ...own, surface_mode, policy, stages };
}

export const selfTestOrder = (type: SelfTestType, operator: string): Order => ({
  kind: 'self_test',
  stages: [{ stage_name: `${type}_smart`, options: {} }],
  serials: [],
  operator,
  erase_existing_data: false,
  surface_mode: 'thorough',
  policy: 'used',
});

/** `signatures` are those that the job may erase, or null if it may not write at all. */
export interface Assessment {
  host: KnownHost;
  drive: HostDrive;
  objection: Objection | null;
  signatures: string[] | null;
}

export function obstacleFor(store: Store, driveId: string, { resume_job }: Order): Obstacle | null {
  const open = store.jobs.openOn(driveId);
  if (open)
    return {
      reason: 'ALREADY RUNNING',
      message: `${driveId} already has a job (${open.id}, ${open.state}). ${open.needs_resume ? 'Resume it' : 'Wait for it'}, or cancel it.`,
    };
  if (isBanned(store, driveId))
    return { reason: 'NEEDS RESET', message: `${driveId} failed its last burn-in. Reset it to start it again.` };
  const message = resume_job && whyNotContinue(store, resume_job, driveId);
  return message ? { reason: 'CANNOT CONTINUE', message } : null;
}

/** The guard, at the start. */
export async function assess(store: Store, { host, drive, missingTool }: Found, order: Order): Promise<Assessment> {
  const refuse = (why: Objection | null): Assessment => ({ host, drive, objection: why, signatures: null });
  const scans = order.stages.some(stageWrites);
  const unnamed = drive.identified ? null : objection('DRIVE UNUSABLE', drive, drive.availability_reason);
  const sharing = objectToSharing(host.id, store.sightings.elsewhere(host.id, drive));
  const shared = sharing ? objection('DRIVE UNUSABLE', drive, sharing) : null;
  const first =
    (scans ? (shared ?? objectToListing(drive) ?? objectToSerials(drive, order.serials)) : unnamed) ??
    (order.stages.some(runsSteps) ? objectToReading(drive) : null) ??
    (order.resume_job ? objectToContinuing(store, order.resume_job, drive) : null) ??
    (missingTool ? objection('TOOL ERROR', drive, missingTool) : null);
  if (first || !scans) return refuse(first);

  try {
    const probe = await host.probe(drive);
    const busy = objectToProbe(drive, probe, probe.signatures);
    const holdsData = probe.signatures.length > 0 || drive.availability === 'has_data';
    if (busy || (holdsData && !order.erase_existing_data))
      return refuse(busy ?? unconfirmedData(drive, probe.signatures));
    return { host, drive, objection: null, signatures: probe.signatures };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    // A locked drive refuses the probe, and may not have had its SMART read yet.
    const reading = error.kind === 'command' ? await host.readSmart(drive, { wake: true }).catch(() => null) : null;
    if (reading?.report?.locked) return refuse(lockedDrive(drive));
    return refuse(objection('TOOL ERROR', drive, `It can't be checked, so it wasn't started. ${error.message}`));
  }
}

/** The job of a start that the guard refused has ended already. */
export function openJob(store: Store, runId: string, assessment: Assessment, order: Order): Job {
  const { host, drive, signatures, objection } = assessment;
  if (!host.settings.current().ssh_host || host.gone.aborted)
    throw new Refusal(
      'unavailable',
      'host_unavailable',
      `Nothing was started. The host ${host.id} is no longer in use.`,
    );
  const { kind, stages, operator, policy, surface_mode, schedule_id = null } = order;
  const { id: drive_id, devname, serial, model, size_bytes } = drive;
  return store.transaction(() => {
    const names = { run_id: runId, workflow_id: workflowIdOf(drive_id), drive_id, devname, serial, model, size_bytes };
    const job = store.jobs.create({
      ...names,
      host_id: host.id,
      kind,
      stages,
      operator,
      policy,
      surface_mode,
      schedule_id,
    });
    if (schedule_id) store.schedules.markHandled(schedule_id, drive_id, null);
    store.facts.set(job.id, confirmationFact, confirm(drive, signatures));
    const list = stages.map(({ stage_name }) => stage_name).join(', ');
    const scan = signatures ? ` Its serial was confirmed for a ${surface_mode} scan, which erases it.` : '';
    const message = `${jobTitle(job)} of ${serial} (${[model, drive.unit, devname].filter(Boolean).join(', ')}) requested${order.resume_job ? `, to continue job ${order.resume_job}` : ''}: ${list}.${scan}`;
    store.logs.append(
      job.id,
      [message, ...(signatures ?? []).map((signature) => `To be erased: ${signature}`)].join('\n'),
    );
    store.audit.record('job_started', message, subjectOf(job, operator));
    if (signatures && drive.unit) {
      const part = `Only ${drive.unit} of the drive is scanned. Each of its other parts needs a burn-in of its own.`;
      store.jobs.warn(job.id, 'part', part);
    }
    const earlier = order.resume_job && store.jobs.get(order.resume_job);
    if (objection) recordEnd(store, job, unknown(objection.reason, objection.text));
    else if (earlier)
      inherit(store, job, earlier, { holdsData: Boolean(signatures?.length), mayErase: order.erase_existing_data });
    return store.jobs.get(job.id) as Job;
  });
}
