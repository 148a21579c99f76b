import type { Job } from '../domain/job/job.ts';
import type { OpenState } from '../domain/job/states.ts';
import type { Store } from '../store/store.ts';

export const subjectOf = ({ id, drive_id }: Job, operator?: string) => ({ job_id: id, drive_id, operator });

const EVENTS = { running: 'job_resumed', paused: 'job_paused', interrupted: 'job_interrupted' } as const;

/** Shows what a job is doing or waiting for. A change of state is also logged and audited. */
export function showState(store: Store, jobId: number, state: Exclude<OpenState, 'queued'>, text: string | null): void {
  const job = store.jobs.get(jobId);
  if (!job || (job.state === state && job.status_text === text)) return;
  store.transaction(() => {
    const idle = state === 'running' ? {} : { bytes_per_second: null, eta_at: null };
    if (!store.jobs.update(jobId, { state, status_text: text, ...idle }) || job.state === state) return;
    const message = state === 'running' ? 'Going on.' : `${state === 'paused' ? 'Paused' : 'Interrupted'}. ${text}`;
    store.logs.append(jobId, message);
    store.audit.record(EVENTS[state], `${job.serial}: ${message}`, subjectOf(job));
  });
}
