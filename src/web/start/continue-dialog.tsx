import type { Drive } from '../../domain/drive/drive.ts';
import { counted, formatDuration } from '../../domain/format.ts';
import type { Job, Stage } from '../../domain/job/job.ts';
import { isCheck, stageWrites } from '../../domain/job/named-plans.ts';
import { secondsLeft } from '../../domain/job/progress.ts';
import { driveNameOf } from '../drives/standing.ts';
import { isKept } from '../job/lineage.ts';
import { formatProgress, nounOf, POLICY_LABELS, STATE_LOOKS, testName } from '../lib/labels.ts';
import { useCurrent, useFromLive } from '../lib/live.ts';
import { stageTitle } from '../lib/stage-labels.ts';
import { Button } from '../ui/button.tsx';
import { closeForm, Dialog, openForm } from '../ui/dialog.tsx';
import { ask } from '../ui/prompt.tsx';
import { Notice } from '../ui/status.tsx';
import { Expectation } from './expectation.tsx';
import { remainderOf } from './remainder.ts';
import { StartForm } from './start-form.tsx';

interface Request {
  job: Job;
  drive: Drive;
  onStarted?: (jobs: Job[]) => void;
}

type Line = [what: string, figure: string];

function Lines({ title, lines, empty }: { title: string; lines: Line[]; empty: string }) {
  return (
    <section class="stack tight" aria-label={title}>
      <h3>{title}</h3>
      <ul class="stage-list">
        {lines.length === 0 && <li class="muted">{empty}</li>}
        {lines.map(([what, figure]) => (
          <li key={what}>
            {what} <span class="muted small figures nowrap">{figure}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

function keptLines(job: Job, stages: Stage[]): Line[] {
  const lines = stages
    .filter((stage) => isKept(stage) || stage.percent > 0)
    .map(
      (stage): Line => [
        stageTitle({ ...job, stages }, stages.indexOf(stage)),
        isKept(stage) ? STATE_LOOKS[stage.state].label : `${formatProgress(stage.percent)} done`,
      ],
    );
  return job.bad_blocks > 0 ? [...lines, [counted(job.bad_blocks, 'bad block'), 'Found so far']] : lines;
}

/** The scan can find data that has no signature, on a drive that lists as free. */
const withFoundData = (drive: Drive, job: Job): Drive =>
  drive.availability === 'free' && job.failure_reason === 'DRIVE HAS DATA'
    ? {
        ...drive,
        availability: 'has_data',
        availability_reason: `Job ${job.id} found data on it that was not its own.`,
      }
    : drive;

function ContinueDialog({ job, drive: asOpened, onStarted }: Request) {
  const [current = asOpened] = useCurrent([asOpened]);
  const drive = withFoundData(current, job);
  const erasesData = job.writes && drive.availability === 'has_data';
  const stages = remainderOf(job, erasesData);
  const secondsOf = (some: Stage[]) => secondsLeft(some, { ...job, self_test_minutes: drive.self_test_minutes }, null);
  const left = stages.filter((stage) => !isCheck(stage) && !isKept(stage));
  const leftLines = left.map(
    (stage): Line => [
      `${stageTitle({ ...job, stages }, stages.indexOf(stage))}${stage.percent > 0 ? ', the rest' : ''}`,
      formatDuration(secondsOf([stage])),
    ],
  );
  const scanGoesBack = erasesData && left.some(stageWrites);

  return (
    <Dialog
      kind="form"
      title={`Continue the ${nounOf([job])} of ${driveNameOf(job)}`}
      note={`Job ${job.id} · ${testName(job)} · ${POLICY_LABELS[job.policy]}`}
      onClose={closeForm}
    >
      <StartForm
        drives={[drive]}
        options={{ resume_job: job.id }}
        erases={job.writes}
        caution={scanGoesBack && <Notice tone="warn">Erasing it makes the scan begin its current pass again.</Notice>}
        expectation={<Expectation drives={[drive]} secondsOf={() => secondsOf(stages)} />}
        verb="Continue"
        onStarted={onStarted}
      >
        <Lines title="Kept" lines={keptLines(job, stages)} empty="No test was finished" />
        <Lines title="Left to do" lines={leftLines} empty="Only the final check" />
        <p class="muted small">
          It goes on as a new job, whose report covers this one too.
          {drive.host_id !== job.host_id && ` The drive has moved from host ${job.host_id} to ${drive.host_id}.`}
        </p>
      </StartForm>
    </Dialog>
  );
}

/** `compact` is for a drive's buttons, which name it. */
export function ContinueButton({ job, compact, onStarted }: Omit<Request, 'drive'> & { compact?: boolean }) {
  const drive = useFromLive(({ byId }) => byId.get(job.drive_id));
  const name = driveNameOf(job);
  function open() {
    if (drive?.present) openForm(<ContinueDialog job={job} drive={drive} onStarted={onStarted} />);
    else
      ask({
        title: `${name} is not connected`,
        body: <p>Plug it in to continue its {nounOf([job])}.</p>,
        dismiss: 'OK',
      });
  }
  return (
    <Button compact={compact} label={compact ? `Continue ${name}` : undefined} onClick={open}>
      Continue
    </Button>
  );
}
