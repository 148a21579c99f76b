import { formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import type { Fill } from '../../domain/rescue/limits.ts';
import type { RescueOverview } from '../../domain/rescue/overview.ts';
import { Outcome } from '../job/verdict.tsx';
import { withoutFieldName } from '../lib/labels.ts';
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
  const completed = job.state === 'completed';
  const lost = completed && job.unread_bytes ? `${formatBytes(job.unread_bytes)} lost` : undefined;
  return (
    <Outcome job={job} name="Result" tone={lost ? 'warn' : undefined} aside={lost}>
      {completed ? <Completed job={job} map={map} /> : <Unfinished job={job} map={map} />}
    </Outcome>
  );
}
