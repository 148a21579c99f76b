import type { Drive } from '../../domain/drive/drive.ts';
import { PauseButton } from '../job/pause-button.tsx';
import { nounOf } from '../lib/labels.ts';
import { ContinueButton } from '../start/continue-dialog.tsx';
import { planBurnIn } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { cancelJobs, resetDrives, startSelfTest } from './actions.tsx';
import { canBurnIn, canReset, canTest, continuable, nameOf, openJob } from './standing.ts';

function mainAction(drive: Drive, inDrawer: boolean): [text: string, action: () => void] | undefined {
  const job = openJob(drive);
  if (job) return [inDrawer ? `Cancel ${nounOf([job])}` : 'Cancel', () => cancelJobs([job])];
  if (canBurnIn(drive)) return ['Burn in', () => planBurnIn([drive])];
  if (canReset(drive)) return ['Reset', () => resetDrives([drive])];
}

/** In the drawer a bare "Cancel" would seem to close it. The row has no room here for "Continue", and puts it by the result. */
export function DriveActions({ drive, inDrawer = false }: { drive: Drive; inDrawer?: boolean }) {
  const name = nameOf(drive);
  const job = openJob(drive);
  const ended = inDrawer && continuable(drive);
  const main = mainAction(drive, inDrawer);
  return (
    <div class="drive-actions">
      {canReset(drive) && canBurnIn(drive) && (
        <Button look="quiet" compact label={`Reset ${name}`} onClick={() => resetDrives([drive])}>
          Reset
        </Button>
      )}
      {canTest(drive) && (
        <>
          <Button
            look="quiet"
            compact
            label={`Short self-test of ${name}`}
            onClick={() => startSelfTest(drive, 'short')}
          >
            Short
          </Button>
          <Button look="quiet" compact label={`Long self-test of ${name}`} onClick={() => startSelfTest(drive, 'long')}>
            Long
          </Button>
        </>
      )}
      {job && <PauseButton job={job} compact />}
      {ended && <ContinueButton job={ended} compact />}
      {/* One element in every state, so that it keeps the focus when a job starts or ends. */}
      {main && (
        <Button key="main" compact label={`${main[0]} ${name}`} onClick={main[1]}>
          {main[0]}
        </Button>
      )}
    </div>
  );
}
