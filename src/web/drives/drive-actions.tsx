import type { Drive } from '../../domain/drive/drive.ts';
import { PauseButton } from '../job/pause-button.tsx';
import { nounOf } from '../lib/labels.ts';
import { ContinueButton } from '../start/continue-dialog.tsx';
import { planBurnIn } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { cancelJobs, resetDrives, startSelfTest } from './actions.tsx';
import { canBurnIn, canReset, canTest, continuable, nameOf, openJob } from './standing.ts';

function mainAction(drive: Drive, spelledOut: boolean): [text: string, action: () => void] | undefined {
  const job = openJob(drive);
  if (job) return [spelledOut ? `Cancel ${nounOf([job])}` : 'Cancel', () => cancelJobs([job])];
  if (canBurnIn(drive)) return ['Burn in', () => planBurnIn([drive])];
  if (canTest(drive)) return ['Test', () => planBurnIn([drive])];
  if (canReset(drive)) return ['Reset', () => resetDrives([drive])];
}

/** `spelledOut` is for a dialog, where a bare "Cancel" would seem to close it. */
export function DriveActions({ drive, spelledOut = false }: { drive: Drive; spelledOut?: boolean }) {
  const name = nameOf(drive);
  const job = openJob(drive);
  const ended = continuable(drive);
  const main = mainAction(drive, spelledOut);
  return (
    <div class="drive-actions">
      {canReset(drive) && (job || canTest(drive)) && (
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
      {main && (
        <div key="main" class="main-actions">
          {job && <PauseButton job={job} compact />}
          {ended && <ContinueButton job={ended} compact />}
          {/* One element in every state, so that it keeps the focus when a job starts or ends. */}
          <Button key="main" compact label={`${main[0]} ${name}`} onClick={main[1]}>
            {main[0]}
          </Button>
        </div>
      )}
    </div>
  );
}
