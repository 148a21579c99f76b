import type { JobDetail } from '../../api/schemas/job.ts';
import type { Job } from '../../domain/job/job.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { formatProgress, STATE_LOOKS } from '../lib/labels.ts';
import { formatWithZone } from '../lib/time.ts';
import { Link } from '../ui/link.tsx';
import './earlier-jobs.css';

function endingOf({ state, failure_reason, finished_at, created_at, stages }: Job): string {
  const how = `${STATE_LOOKS[state].label}${failure_reason ? ` (${failure_reason})` : ''}`;
  const stage = stages.find((each) => each.state === state);
  const where = stage && `, at ${formatProgress(stage.percent)} of the ${STAGE_TITLES[stage.stage_name].toLowerCase()}`;
  return `${how} on ${formatWithZone(finished_at ?? created_at)}${where ?? ''}.`;
}

/** The jobs that a job continues. */
export function EarlierJobs({ job: { earlier_jobs, started_at } }: { job: JobDetail }) {
  if (earlier_jobs.length === 0) return null;
  return (
    <section class="earlier-jobs stack tight" aria-label="Earlier jobs">
      <h3>Earlier jobs</h3>
      <ol>
        {earlier_jobs.map((job) => (
          <li key={job.id}>
            <Link href={`/jobs/${job.id}`}>Job {job.id}</Link>
            <p>
              {endingOf(job)} {job.operator && `Run by ${job.operator}. `}
              {job.error_text && <span class="muted screen-only">{job.error_text}</span>}
            </p>
          </li>
        ))}
      </ol>
      {started_at && <p class="muted">This job took over on {formatWithZone(started_at)}.</p>}
    </section>
  );
}
