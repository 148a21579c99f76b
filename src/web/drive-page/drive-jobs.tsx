import { useState } from 'preact/hooks';
import { formatNumber } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { rescueName } from '../../domain/rescue/words.ts';
import { jobLook, testName, waitsToTest } from '../lib/labels.ts';
import { formatDateTime } from '../lib/time.ts';
import { lossOf } from '../rescue/words.ts';
import { Button } from '../ui/button.tsx';
import { Card, Empty } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Badge } from '../ui/status.tsx';

const RECENT = 5;

/** Weekly passes must not bury a burn-in, a rescue or a failure. */
const standsOut = (job: Job, index: number) => index < RECENT || job.kind !== 'self_test' || job.state === 'failed';

/** `jobs` are newest first. */
export function DriveJobs({ driveId, jobs }: { driveId: string; jobs: Job[] }) {
  const [all, setAll] = useState(false);
  const chosen = jobs.filter(standsOut);
  const toggle = chosen.length < jobs.length && (
    <Button compact onClick={() => setAll(!all)}>
      {all ? 'Show fewer' : `Show all ${formatNumber(jobs.length)}`}
    </Button>
  );
  return (
    <Card title="Tests" note={toggle && !all && 'The latest, and every burn-in and failure'} actions={toggle}>
      {jobs.length === 0 ? (
        <Empty title="No tests yet">Its burn-ins and self-tests are listed here.</Empty>
      ) : (
        <ol class="drive-jobs">
          {(all ? jobs : chosen).map((job) => (
            <li key={job.id}>
              <Link href={`/jobs/${job.id}`}>{job.kind === 'rescue' ? rescueName(job, driveId) : testName(job)}</Link>
              <span>
                <Badge {...jobLook(job)} />
              </span>
              <span class="muted figures">{formatDateTime(job.started_at ?? job.created_at)}</span>
              <span class="small">{waitsToTest(job) ? job.status_text : (lossOf(job) ?? job.error_text)}</span>
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
}
