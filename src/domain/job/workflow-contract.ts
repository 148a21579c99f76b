// What the workflows and the app agree on. Workflows import this, so it must not bring in zod.
import type { Job, JobKind, StageName } from './job.ts';
import type { JobState } from './states.ts';

export const WORKFLOW_TYPES = {
  burnin: 'burnIn',
  self_test: 'selfTest',
  rescue: 'rescue',
  quarantine: 'quarantine',
} as const;

/** The workflow id is the lock on a drive: burn-ins, lone self-tests and the quarantine all run under it. */
export const workflowIdOf = (driveId: string): string => `burnin-${driveId}`;

/** A rescue has an id of its own, so that a failed source stays in its quarantine. The store locks its two drives. */
export const workflowIdFor = (kind: JobKind | 'quarantine', driveId: string): string =>
  kind === 'rescue' ? `rescue-${driveId}` : workflowIdOf(driveId);

/** What Temporal Web shows and filters by. All are of the type Keyword. */
export const SEARCH_ATTRIBUTES = { serial: 'DriveSerial', model: 'DriveModel', state: 'BurninState' } as const;

/** A Keyword too. It is set only where the server is known to have it, as a workflow that sets an unknown one is stuck. */
export const HOST_ATTRIBUTE = 'BurninHost';

/** The alert workflow delivers to each of these on its own. */
export const CHANNELS = ['email', 'webhook', 'command'] as const;

/** The app sends `wake` and `progress`. The others are for people. */
export const SIGNALS = {
  cancel: 'cancel',
  pause: 'pause',
  resume: 'resume',
  reset: 'reset',
  wake: 'wake',
  progress: 'progress',
} as const;

/** Says whose workflow it is. A start by the app has it from the first, and any other once it has its job. */
export type AppMemo = { drive_burnin_app: string };

/** The answer to the `status` query, and a workflow's result. */
export interface WorkflowStatus extends Pick<Job, 'drive_id' | 'percent' | 'eta_at' | 'failure_reason' | 'error_text'> {
  job_id: number | null;
  /** The result of a workflow that release 0.1.0 ended has none. */
  host_id?: string;
  serial: string | null;
  model: string | null;
  /** Whether it erases the drive. If not, a pass is not that of a full burn-in. */
  writes: boolean;
  state: JobState;
  stage_name: StageName | null;
  /** Only of a rescue. */
  rescued_bytes?: number | null;
  unread_bytes?: number | null;
}

export function statusOf(job: Job): WorkflowStatus {
  const { id, drive_id, serial, model, writes, state, stage_name, percent, eta_at, failure_reason, error_text } = job;
  return {
    job_id: id,
    host_id: job.host_id,
    drive_id,
    serial,
    model,
    writes,
    state,
    stage_name,
    percent,
    eta_at,
    failure_reason,
    error_text,
    ...(job.kind === 'rescue' && { rescued_bytes: job.rescued_bytes, unread_bytes: job.unread_bytes }),
  };
}

/** An answer to the `status` query that has this key first, with the job's run id, is renewed by the worker. */
export const LIVE_KEY = 'live_run_id';
export type LiveStatus = WorkflowStatus & { [LIVE_KEY]: string };
