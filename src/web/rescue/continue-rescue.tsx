import type { Job } from '../../domain/job/job.ts';
import type { RescueOverview } from '../../domain/rescue/overview.ts';
import { driveNameOf } from '../drives/standing.ts';
import { getText } from '../lib/api.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Link } from '../ui/link.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { useLatestRescue } from './latest-rescue.ts';
import { planRescue } from './rescue-dialog.tsx';
import { howToContinue } from './words.ts';

interface Props {
  job: Job;
  map: RescueOverview;
}

function ContinueButton({ job, map: { retries, fill, bytes } }: Props) {
  const source = useFromLive(({ byId }) => byId.get(job.drive_id));
  const open = useAction(async () => {
    if (!source?.present) throw new Error(`${driveNameOf(job)} is not connected. Plug it in to continue its rescue.`);
    const text = await getText(`burnin/${job.id}/mapfile`);
    const options = { retries: String(retries), fill, mapfile: { text }, domain: null };
    planRescue({ source, earlier: { job, options, hadDomain: bytes.outside > 0 } });
  });
  return (
    <div class="stack tight screen-only">
      <div>
        <Button busy={open.busy} onClick={open.run}>
          Continue
        </Button>
      </div>
      <ErrorNotice error={open.error} />
    </div>
  );
}

function OnDrive({ job, map, targetId }: Props & { targetId: string }) {
  const admin = useIsAdmin();
  const rescue = useLatestRescue(targetId);
  const burnIn = useFromLive(({ byId }) => byId.get(targetId)?.job);
  if (rescue === undefined) return null;
  // An old mapfile would have sectors filled that a later rescue has read.
  const later = [rescue, burnIn].find(
    (other) => other && other.id > job.id && (other.writes || other.target_id === targetId),
  );
  if (later) {
    return (
      <p class="muted">
        The target has since been given to <Link href={`/jobs/${later.id}`}>job {later.id}</Link>.
      </p>
    );
  }
  return (
    <>
      <p class="muted">{howToContinue(job)}</p>
      {admin && <ContinueButton job={job} map={map} />}
    </>
  );
}

/** What can follow a rescue that ended before it was done. */
export function ContinueRescue({ job, map }: Props) {
  // The target is faulty, or is not the one of its mapfile.
  if (job.failure_reason === 'DRIVE UNUSABLE') return null;
  if (job.target_id === null) return <p class="muted">{howToContinue(job)}</p>;
  return <OnDrive job={job} map={map} targetId={job.target_id} />;
}
