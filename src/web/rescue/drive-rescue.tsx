import type { Drive } from '../../domain/drive/drive.ts';
import { isOpen } from '../../domain/job/states.ts';
import { rescueName } from '../../domain/rescue/words.ts';
import { jobLook } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { formatNear } from '../lib/time.ts';
import { Link } from '../ui/link.tsx';
import { Badge } from '../ui/status.tsx';
import { isBurnedInSince, useLatestRescue } from './latest-rescue.ts';
import { RescueProgress } from './rescue-progress.tsx';
import { lossOf } from './words.ts';
import '../job/verdict.css';

/** The drive's open rescue, or its last, until a burn-in follows that. */
export function DriveRescue({ drive }: { drive: Drive }) {
  const job = useLatestRescue(drive.id);
  const now = useNow();
  if (!job || isBurnedInSince(drive, job)) return null;
  return (
    <section class="verdict" data-tone={jobLook(job).tone} aria-label="Rescue">
      {isOpen(job.state) ? (
        <RescueProgress job={job} driveId={drive.id} now={now} />
      ) : (
        <>
          <div class="cluster">
            <Badge {...jobLook(job)} />
            <Link href={`/jobs/${job.id}`}>{rescueName(job, drive.id)}</Link>
            <span class="muted small">{job.finished_at && formatNear(job.finished_at, now)}</span>
          </div>
          {job.state === 'completed' && <p>{lossOf(job)}</p>}
        </>
      )}
    </section>
  );
}
