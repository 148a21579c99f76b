import type { Drive } from '../../domain/drive/drive.ts';
import { driveNameOf } from '../drives/standing.ts';
import { Link } from '../ui/link.tsx';
import { Notice } from '../ui/status.tsx';
import { isBurnedInSince, useLatestRescue } from './latest-rescue.ts';

/** After a rescue both drives list the same contents, so those can't show which is the original. */
export function TargetsPast({ target }: { target: Drive }) {
  const job = useLatestRescue(target.id);
  if (!job?.rescued_bytes || target.rescue_job || isBurnedInSince(target, job)) return null;
  const link = <Link href={`/jobs/${job.id}`}>job {job.id}</Link>;
  if (job.drive_id === target.id)
    return <Notice tone="warn">It was the source of {link}. Check that you have not swapped the two drives.</Notice>;
  return (
    <Notice tone="warn">
      {job.state === 'completed' ? (
        <>
          It holds the copy of {driveNameOf(job)} from {link}.
        </>
      ) : (
        <>
          It holds a part of a copy of {driveNameOf(job)}. To keep that, continue {link} instead.
        </>
      )}
    </Notice>
  );
}
