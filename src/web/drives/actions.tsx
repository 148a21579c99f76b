import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { stageWrites } from '../../domain/job/named-plans.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import type { SelfTestType } from '../../domain/smart/report.ts';
import { hasProgress } from '../job/lineage.ts';
import { drivePath } from '../lib/api.ts';
import { formatPercent, nounOf } from '../lib/labels.ts';
import { act } from '../lib/operator.ts';
import { hasBegun, isSelfTest } from '../lib/stage-labels.ts';
import { howToContinue } from '../rescue/words.ts';
import { ask, tellIfRefused } from '../ui/prompt.tsx';
import { driveNameOf, nameOf } from './standing.ts';

const subject = (names: string[], noun: string) => (names.length === 1 ? names[0] : counted(names.length, noun));

const Names = ({ names }: { names: string[] }) => (names.length > 1 ? <p class="mono">{names.join(', ')}</p> : null);

export const startSelfTest = (drive: Drive, type: SelfTestType): void =>
  tellIfRefused('The self-test did not start', act(`${drivePath(drive.id)}/smart/start`, { type }));

/** A self-test runs on in the drive while its job is interrupted, but heat has stopped it already. */
const runningSelfTest = (job: Job) =>
  job.state === 'paused' ? undefined : job.stages.find((stage) => stage.state === 'running' && isSelfTest(stage));

export function pauseJob(job: Job): void {
  const action = () => act(`burnin/${job.id}/pause`);
  const test = runningSelfTest(job);
  if (!test) {
    tellIfRefused('It was not paused', action());
    return;
  }
  ask({
    title: `Pause the ${nounOf([job])} of ${driveNameOf(job)}?`,
    body: (
      <p>
        A drive can't pause a self-test. The {STAGE_TITLES[test.stage_name].toLowerCase()} is{' '}
        {formatPercent(test.percent)} done, and starts again from its beginning when you resume.
      </p>
    ),
    dismiss: 'Keep running',
    confirm: { label: 'Pause', look: 'primary', action },
  });
}

export const resumeJob = (job: Job): void => tellIfRefused('It was not resumed', act(`burnin/${job.id}/resume`));

const RescueEffect = ({ job }: { job: Job }) => (
  <p>
    What has been copied stays {job.image_path ? 'in the image' : 'on the target'}. {howToContinue(job)}
  </p>
);

function askToCancel(title: string, label: string, jobs: Job[], action: () => Promise<unknown>): void {
  const rescue = jobs.find(({ kind }) => kind === 'rescue');
  const wrote = jobs.some(({ stages }) => stages.filter(stageWrites).some(hasBegun));
  const body = rescue ? (
    <RescueEffect job={rescue} />
  ) : (
    <>
      <Names names={jobs.map(driveNameOf)} />
      <p>
        A cancelled test has no verdict.
        {jobs.some(hasProgress) && ' It can be continued later, and keeps its passed tests and its place in a scan.'}
        {wrote && ' What the surface scan has overwritten stays erased.'}
      </p>
    </>
  );
  const dismiss = jobs.every(({ state }) => state === 'paused') ? 'Keep paused' : 'Keep running';
  ask({ title, body, dismiss, confirm: { label, look: 'danger', action } });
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

export const cancelAll = (jobs: Job[], severalHosts: boolean): void =>
  askToCancel(
    `Cancel every unfinished burn-in${jobs.every(({ writes }) => writes) ? '' : ' and read-only test'}${severalHosts ? ', on every host' : ''}?`,
    'Cancel all',
    jobs,
    () => act('burnin/cancel-all'),
  );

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
