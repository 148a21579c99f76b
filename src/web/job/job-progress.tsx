import { formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { hostOf } from '../hosts/hosts.ts';
import { formatProgress, jobLook, percentOf, STATE_LOOKS, waitsToTest } from '../lib/labels.ts';
import { useFromLive } from '../lib/live.ts';
import { stageTitle } from '../lib/stage-labels.ts';
import { elapsed, formatNear, timeBetween } from '../lib/time.ts';
import { Badge, ProgressBar } from '../ui/status.tsx';
import './job-progress.css';

interface Props {
  job: Job;
  /** For a queued job, which has no ETA of its own. */
  endsAt?: number;
  now: number;
}

function stageNow(job: Job): string {
  const index = job.stages.findLastIndex((stage) => stage.stage_name === job.stage_name && stage.state !== 'pending');
  if (index >= 0) return stageTitle(job, index);
  return job.stage_name ? STAGE_TITLES[job.stage_name] : 'Starting';
}

/** Where an open job stands. */
export function JobProgress({ job, endsAt, now }: Props) {
  const { state, bytes_per_second, eta_at } = job;
  const percent = percentOf(job);
  // If its drive has turned up on another host, the job's own text says where.
  const hostAway = useFromLive(
    ({ status, byId }) =>
      hostOf(status, job.host_id)?.state === 'down' && byId.get(job.drive_id)?.host_id === job.host_id,
  );
  // The banner gives the cause, once for all drives. The host's return won't help a job that needs a resume.
  const waitsForHost = hostAway && state === 'interrupted' && !job.needs_resume;
  const held = waitsForHost ? 'It goes on when the host is back.' : job.status_text;
  if (job.started_at === null || waitsToTest(job)) {
    const turn = state === 'queued' && endsAt && `Done about ${formatNear(endsAt, now)}`;
    return (
      <div class="cluster">
        <Badge {...jobLook(job)} />
        <span class="muted small">{turn || held}</span>
      </div>
    );
  }
  const running = state === 'running';
  return (
    <div class="job-progress figures">
      <p>
        <span>
          {!running && <Badge {...STATE_LOOKS[state]} />} {stageNow(job)}
          {running && !!bytes_per_second && <span class="muted small"> · {formatBytes(bytes_per_second)}/s</span>}
        </span>
        <span class="nowrap">
          <strong>{formatProgress(percent)}</strong>{' '}
          <span class="muted small">{job.kind === 'rescue' ? 'copied' : 'overall'}</span>
        </span>
      </p>
      <ProgressBar percent={percent} tone={STATE_LOOKS[state].tone} label={`Progress of ${job.serial}`} />
      <p class="muted small">
        <span>{running ? `${elapsed(job, now)} ${job.resume_job ? 'since continued' : 'elapsed'}` : held}</span>
        {running && eta_at && <span title={`${timeBetween(now, eta_at)} left`}>ETA {formatNear(eta_at, now)}</span>}
      </p>
    </div>
  );
}
