import type { JobDetail } from '../../api/schemas/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { cancelJobs } from '../drives/actions.tsx';
import { nounOf } from '../lib/labels.ts';
import { useIsAdmin } from '../lib/live.ts';
import { Button } from '../ui/button.tsx';
import { Icon } from '../ui/icon.tsx';
import { PauseButton } from './pause-button.tsx';

/** What every kind of job has at the top of its page. */
export function JobActions({ job }: { job: JobDetail }) {
  const admin = useIsAdmin();
  return (
    <>
      {job.temporal_url && (
        <a class="button quiet" href={job.temporal_url} target="_blank" rel="noreferrer">
          Temporal Web <Icon name="external" />
        </a>
      )}
      {admin && isOpen(job.state) && (
        <>
          <PauseButton job={job} />
          <Button onClick={() => cancelJobs([job])}>Cancel {nounOf([job])}</Button>
        </>
      )}
    </>
  );
}
