import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import type { SelfTestType } from '../../domain/smart/report.ts';
import { drivePath, send } from '../lib/api.ts';
import { beganScan, nounOf } from '../lib/labels.ts';
import { operatorName } from '../lib/operator.ts';
import { ask, tellIfRefused } from '../ui/prompt.tsx';
import { driveNameOf, nameOf } from './standing.ts';

const act = (path: string, body = {}) => send(path, { ...body, operator: operatorName() });

const subject = (names: string[], noun: string) => (names.length === 1 ? names[0] : counted(names.length, noun));

const Names = ({ names }: { names: string[] }) => (names.length > 1 ? <p class="mono">{names.join(', ')}</p> : null);

export const startSelfTest = (drive: Drive, type: SelfTestType): void =>
  tellIfRefused('The self-test did not start', act(`${drivePath(drive.id)}/smart/start`, { type }));

function askToCancel(title: string, label: string, jobs: Job[], action: () => Promise<unknown>): void {
  const wrote = jobs.some(beganScan);
  const body = (
    <>
      <Names names={jobs.map(driveNameOf)} />
      <p>
        A cancelled test has no verdict, and a new one starts from the beginning.
        {wrote && ' What the surface scan has overwritten stays erased.'}
      </p>
    </>
  );
  ask({ title, body, dismiss: 'Keep running', confirm: { label, look: 'danger', action } });
}

export function cancelJobs(jobs: Job[]): void {
  const noun = nounOf(jobs);
  askToCancel(
    `Cancel the ${noun} of ${subject(jobs.map(driveNameOf), 'drive')}?`,
    `Cancel ${jobs.length === 1 ? noun : counted(jobs.length, noun)}`,
    jobs,
    () => Promise.all(jobs.map(({ id }) => act(`burnin/${id}/cancel`))),
  );
}

export const cancelAll = (jobs: Job[]): void =>
  askToCancel('Cancel every running and queued burn-in?', 'Cancel all', jobs, () => act('burnin/cancel-all'));

export function resetDrives(drives: Drive[]): void {
  const names = drives.map(nameOf);
  ask({
    title: `Reset ${subject(names, 'drive')}?`,
    body: (
      <>
        <Names names={names} />
        <p>The result leaves this page and stays in History. Nothing is written to the drive.</p>
        {drives.some(({ needs_reset }) => needs_reset) && <p>A failed drive can then be started again.</p>}
      </>
    ),
    dismiss: 'Keep the result',
    confirm: {
      label: 'Reset',
      look: 'primary',
      action: () => Promise.all(drives.map(({ id }) => act(`${drivePath(id)}/reset`))),
    },
  });
}
