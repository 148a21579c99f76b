import type { Job } from '../../domain/job/job.ts';
import { rescueName } from '../../domain/rescue/words.ts';
import { JobProgress } from '../job/job-progress.tsx';
import { Link } from '../ui/link.tsx';
import { Badge } from '../ui/status.tsx';
import { roleIn } from './words.ts';
import './rescue.css';

const ROLE_LOOKS = {
  Source: { tone: 'partial', icon: 'eye', label: 'Source, only read' },
  Target: { tone: 'warn', icon: 'download', label: 'Target, overwritten' },
  Image: { tone: 'neutral', icon: 'download', label: 'Target, an image file' },
} as const;

export const RoleBadge = ({ part }: { part: keyof typeof ROLE_LOOKS }) => <Badge {...ROLE_LOOKS[part]} />;

/** An open rescue, as one of its two drives sees it. */
export function RescueProgress({ job, driveId, now }: { job: Job; driveId: string; now: number }) {
  return (
    <div class="rescue-progress">
      <div class="cluster">
        <RoleBadge part={roleIn(job, driveId)} />
        <Link class="small" href={`/jobs/${job.id}`}>
          {rescueName(job, driveId)}
        </Link>
      </div>
      <JobProgress job={job} now={now} />
    </div>
  );
}
