import type { AuditEvent } from '../domain/audit.ts';
import type { Job } from '../domain/job/job.ts';
import type { OpenState } from '../domain/job/states.ts';
import { pauseFact, strandingFact } from '../store/facts.ts';
import type { Store } from '../store/store.ts';

export const subjectOf = ({ id, drive_id }: Job, operator?: string) => ({ job_id: id, drive_id, operator });

const CHANGES: Record<OpenState, { event: AuditEvent; words: string }> = {
  queued: { event: 'job_resumed', words: 'Back in the queue.' },
  running: { event: 'job_resumed', words: 'Going on.' },
  paused: { event: 'job_paused', words: 'Paused.' },
  interrupted: { event: 'job_interrupted', words: 'Interrupted.' },
};

type Standing = Pick<Job, 'status_text' | 'paused_by'> & { state: OpenState };

/** What holds a job whatever its stage would do: a workflow that can't work, or a person. */
export function holdOn(store: Store, jobId: number): Standing | undefined {
  const cause = store.facts.get(jobId, strandingFact)?.cause;
  if (cause) return { state: 'interrupted', status_text: cause, paused_by: null };
  const pause = store.facts.get(jobId, pauseFact);
  if (!pause) return undefined;
  const status_text = `A person paused it${pause.operator && ` (${pause.operator})`}. It waits until someone resumes it.`;
  return { state: 'paused', status_text, paused_by: 'person' };
}

/** Shows what a job is doing or waiting for, unless it is held. A change of state is also logged and audited. */
export function showState(
  store: Store,
  jobId: number,
  wanted: OpenState,
  text: string | null,
  operator?: string,
): void {
  const job = store.jobs.require(jobId);
  const hold = holdOn(store, jobId);
  const next = hold ?? { state: wanted, status_text: text, paused_by: wanted === 'paused' ? ('heat' as const) : null };
  const { state, status_text, paused_by } = next;
  if (job.state === state && job.status_text === status_text) return;
  store.transaction(() => {
    const idle = state === 'running' ? {} : { bytes_per_second: null, eta_at: null };
    const isNews = job.state !== state || job.paused_by !== paused_by || job.needs_resume !== Boolean(hold);
    if (!store.jobs.update(jobId, { ...next, needs_resume: Boolean(hold), ...idle }) || !isNews) return;
    const { event, words } = CHANGES[state];
    const message = event === 'job_resumed' ? words : `${words} ${status_text}`;
    store.logs.append(jobId, message);
    store.audit.record(event, `${job.serial}: ${message}`, subjectOf(job, operator));
  });
}
