import type { JobDetail } from '../../api/schemas/job.ts';
import type { Job } from '../../domain/job/job.ts';
import { formatProgress, STATE_LOOKS } from '../lib/labels.ts';
import { stageTitle } from '../lib/stage-labels.ts';
import { formatWithZone } from '../lib/time.ts';
import { Link } from '../ui/link.tsx';
import './earlier-jobs.css';

function endingOf(job: Job): string {
  const { state, failure_reason, finished_at, created_at, stages } = job;
  const how = `${STATE_LOOKS[state].label}${failure_reason ? ` (${failure_reason})` : ''}`;
  const stage = stages.find((each) => each.state === state);
  const where =
    stage && `, at ${formatProgress(stage.percent)} of the ${stageTitle(job, stages.indexOf(stage)).toLowerCase()}`;
  return `${how} on ${formatWithZone(finished_at ?? created_at)}${where ?? ''}.`;
}

/** The jobs that a job continues. */
export function EarlierJobs({ job: { earlier_jobs, started_at, host_id } }: { job: JobDetail }) {
  if (earlier_jobs.length === 0) return null;
  return (
    <section class="earlier-jobs stack tight" aria-label="Earlier jobs">
      <h3>Earlier jobs</h3>
      <ol>
        {earlier_jobs.map((job) => (
          <li key={job.id}>
            <Link href={`/jobs/${job.id}`}>Job {job.id}</Link>
            <p>
              {endingOf(job)} {job.host_id !== host_id && `It ran on host ${job.host_id}. `}
              {job.operator && `Run by ${job.operator}. `}
              {job.error_text && <span class="muted screen-only">{job.error_text}</span>}
            </p>
          </li>
        ))}
      </ol>
      {started_at && <p class="muted">This job took over on {formatWithZone(started_at)}.</p>}
    </section>
  );
}
