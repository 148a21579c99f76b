import { formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import type { Fill } from '../../domain/rescue/limits.ts';
import type { RescueOverview } from '../../domain/rescue/overview.ts';
import { JobProgress } from '../job/job-progress.tsx';
import { Warnings } from '../job/verdict.tsx';
import { jobLook, withoutFieldName } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { Icon } from '../ui/icon.tsx';
import { ContinueRescue } from './continue-rescue.tsx';
import { lossOf } from './words.ts';

const FILLED: Record<Fill, string> = {
  zeros: 'Where a read failed, the copy has zeros.',
  marker: 'Where a read failed, the copy has a marker.',
  none: 'Where a read failed, nothing was written.',
};

interface Props {
  job: Job;
  map: RescueOverview | undefined;
}

function Completed({ job, map }: Props) {
  return (
    <>
      <p>
        {lossOf(job)} {!!job.unread_bytes && map && FILLED[map.fill]}
      </p>
      <p>
        <strong>Unplug the source before you use the copy.</strong> Both carry the same labels, so the host could take
        one for the other.
      </p>
    </>
  );
}

function Unfinished({ job, map }: Props) {
  return (
    <>
      {job.error_text && <p>{withoutFieldName(job.error_text)}</p>}
      <p>
        {job.rescued_bytes
          ? `The copy is not whole: ${formatBytes(job.rescued_bytes)} is copied, and ${formatBytes(job.unread_bytes ?? 0)} is not.`
          : 'Nothing was copied.'}
      </p>
      {!!job.rescued_bytes && map && <ContinueRescue job={job} map={map} />}
    </>
  );
}

/** It tells of the copy, and is no verdict on either drive. */
export function RescueOutcome({ job, map }: Props) {
  const now = useNow();
  const { tone, icon, label } = jobLook(job);
  const open = isOpen(job.state);
  const lossy = job.state === 'completed' && !!job.unread_bytes;
  return (
    <section class="verdict" data-tone={lossy ? 'warn' : tone} aria-label={open ? 'Progress' : 'Result'}>
      {open ? (
        <>
          <JobProgress job={job} now={now} />
          {job.state === 'running' && job.status_text && <p>{job.status_text}</p>}
        </>
      ) : (
        <>
          <p class="verdict-word">
            <Icon name={icon} /> {label}{' '}
            <span class="small">{lossy ? `${formatBytes(job.unread_bytes ?? 0)} lost` : job.failure_reason}</span>
          </p>
          {job.state === 'completed' ? <Completed job={job} map={map} /> : <Unfinished job={job} map={map} />}
        </>
      )}
      <Warnings job={job} />
    </section>
  );
}
