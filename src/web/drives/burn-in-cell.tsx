import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { JobProgress } from '../job/job-progress.tsx';
import { availabilityText, jobLook, limitOf, passedReadOnly, testName, waitsToTest } from '../lib/labels.ts';
import { formatNear } from '../lib/time.ts';
import { RescueProgress } from '../rescue/rescue-progress.tsx';
import { Link } from '../ui/link.tsx';
import { Badge, Mark } from '../ui/status.tsx';
import { isLocked, openBurnIn } from './standing.ts';

function Result({ job, now }: { job: Job; now: number }) {
  const tone = job.state === 'failed' ? 'bad' : 'warn';
  return (
    <>
      <div class="cluster">
        <Badge {...jobLook(job)} />
        {job.failure_reason ? (
          <strong class="toned small" data-tone={tone}>
            {job.failure_reason}
          </strong>
        ) : (
          <span class="muted small">{job.finished_at && formatNear(job.finished_at, now)}</span>
        )}
        {job.state === 'passed' && job.warnings.length > 0 && (
          <span class="toned small" data-tone="warn">
            {counted(job.warnings.length, 'warning')}
          </span>
        )}
        <Link class="small" href={`/jobs/${job.id}`}>
          Report
        </Link>
      </div>
      {passedReadOnly(job) && <p class="muted small">Not a full burn-in: {limitOf(job) ?? 'nothing was written'}.</p>}
      {job.error_text && <p class="small">{job.error_text}</p>}
    </>
  );
}

function Availability({ drive }: { drive: Drive }) {
  if (!drive.present) return <Mark tone="neutral" icon="dash" label="Not connected" />;
  if (drive.availability === 'free') return drive.job ? null : <span class="muted">Ready</span>;
  return (
    <p class="muted small">
      {isLocked(drive) ? (
        <Badge tone="neutral" icon="lock" label={drive.availability === 'in_use' ? 'In use' : 'Unusable'} />
      ) : (
        <Badge tone="warn" icon="info" label="Has data" />
      )}{' '}
      {availabilityText(drive)}
    </p>
  );
}

export function BurnInCell({ drive, endsAt, now }: { drive: Drive; endsAt: number | undefined; now: number }) {
  if (drive.rescue_job) {
    return (
      <div class="stack tight">
        {drive.job?.state === 'failed' && (
          <div>
            <Result job={drive.job} now={now} />
          </div>
        )}
        <RescueProgress job={drive.rescue_job} driveId={drive.id} now={now} />
      </div>
    );
  }
  // A lone self-test shows in its own column, which has no room to say what it waits for.
  const selfTest = drive.self_test_job;
  const open = openBurnIn(drive) ?? (selfTest?.needs_resume && selfTest);
  if (open) return <JobProgress job={open} endsAt={endsAt} now={now} />;
  return (
    <div class="burn-in-result">
      {drive.job && <Result job={drive.job} now={now} />}
      <Availability drive={drive} />
      {selfTest && waitsToTest(selfTest) && selfTest.status_text && (
        <p class="small">
          {testName(selfTest)}: {selfTest.status_text}.
        </p>
      )}
    </div>
  );
}
