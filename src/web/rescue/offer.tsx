import type { Drive } from '../../domain/drive/drive.ts';
import { openJob } from '../drives/standing.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/status.tsx';
import { useLatestRescue } from './latest-rescue.ts';
import { planRescue } from './rescue-dialog.tsx';
import './rescue.css';

const useMayStart = (drive: Drive | undefined) => useIsAdmin() && !!drive?.present && !openJob(drive);

export function RescueButton({ drive }: { drive: Drive }) {
  if (!useMayStart(drive)) return null;
  return (
    <div>
      <Button look="quiet" compact icon="copy" onClick={() => planRescue({ source: drive })}>
        Rescue this drive's data
      </Button>
    </div>
  );
}

function Advice({ drive }: { drive: Drive }) {
  const latest = useLatestRescue(drive.id);
  if (latest === undefined || (latest?.drive_id === drive.id && latest.rescued_bytes)) return null;
  const action = <Button onClick={() => planRescue({ source: drive })}>Rescue its data</Button>;
  return (
    <div class="rescue-advice">
      <Notice tone="warn" title="Is its data still needed?" action={action}>
        Copy it before any further test, which could make the drive worse.
      </Notice>
    </div>
  );
}

/** For a drive that has failed. A pool rebuilds its own members. */
export function RescueAdvice({ driveId }: { driveId: string }) {
  const drive = useFromLive(({ byId }) => byId.get(driveId));
  const holdsData = drive?.availability === 'has_data' || (drive?.availability === 'in_use' && !drive.pool);
  return useMayStart(drive) && holdsData ? <Advice drive={drive} /> : null;
}
