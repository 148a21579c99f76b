// What the workflows and the app agree on. Workflows import this, so it must not bring in zod.
import type { Job, StageName } from './job.ts';
import type { JobState } from './states.ts';

export const WORKFLOW_TYPES = { burnin: 'burnIn', self_test: 'selfTest', quarantine: 'quarantine' } as const;

/** The workflow id is the lock on a drive: burn-ins, lone self-tests and the quarantine all run under it. */
export const workflowIdOf = (driveId: string): string => `burnin-${driveId}`;

/** What Temporal Web shows and filters by. All are of the type Keyword. */
export const SEARCH_ATTRIBUTES = { serial: 'DriveSerial', model: 'DriveModel', state: 'BurninState' } as const;

/** The alert workflow delivers to each of these on its own. */
export const CHANNELS = ['email', 'webhook', 'command'] as const;

/** `cancel` and `reset` are for people. The app sends the others. */
export const SIGNALS = { cancel: 'cancel', reset: 'reset', wake: 'wake', progress: 'progress' } as const;

/** The answer to the `status` query, and a workflow's result. */
export interface WorkflowStatus extends Pick<Job, 'drive_id' | 'percent' | 'eta_at' | 'failure_reason' | 'error_text'> {
  job_id: number | null;
  serial: string | null;
  model: string | null;
  state: JobState;
  stage_name: StageName | null;
}

export function statusOf(job: Job): WorkflowStatus {
  const { id, drive_id, serial, model, state, stage_name, percent, eta_at, failure_reason, error_text } = job;
  return { job_id: id, drive_id, serial, model, state, stage_name, percent, eta_at, failure_reason, error_text };
}

/** A `progress` signal is sent when this changes. Each costs a few history events, so the percent goes in fives. */
export const progressMarkOf = ({ state, percent }: Pick<Job, 'state' | 'percent'>): string =>
  `${state} ${Math.floor(percent / 5)}`;
