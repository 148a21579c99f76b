import type { StageName } from '../domain/job/job.ts';
import { STAGE_TITLES } from '../domain/job/stage-titles.ts';
import { isOpen } from '../domain/job/states.ts';
import type { WorkflowStatus } from '../domain/job/workflow-contract.ts';

/** A drive's own words must not become Markdown. */
const plain = (text: string | null): string => (text ?? '').replace(/\s+/g, ' ').replace(/[!-/:-@[-`{-~]/g, '\\$&');

/** What Temporal Web shows as a workflow's current details: the job, and its place in the procedure. */
export function detailsOf(status: WorkflowStatus, stages: StageName[] = [], position = -1): string {
  const { job_id, serial, model, state, writes, failure_reason, error_text } = status;
  const current = state === 'passed' ? stages.length : position;
  const steps = stages.map((stage, index) => {
    const title = `${index + 1}. ${STAGE_TITLES[stage]}`;
    return index === current ? `${title}: **${state}**` : `${title}${index < current ? ': done' : ''}`;
  });
  return [
    `Job ${job_id}, of ${plain(serial)} (${plain(model)}): **${state}**`,
    failure_reason && `${failure_reason}. ${plain(error_text)}`,
    writes === false && !stages.includes('rescue') && 'It writes nothing, so a pass is not that of a full burn-in.',
    steps.join('\n'),
    isOpen(state) && "The `status` query and the pending activity's heartbeat have its progress.",
    state === 'failed' && 'The signal `reset` lets the drive be started again.',
  ]
    .filter(Boolean)
    .join('\n\n');
}
