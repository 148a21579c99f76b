import type { ComponentChildren } from 'preact';
import { counted } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { jobLook, nounOf, type Tone, waitsToTest } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { isScan } from '../lib/stage-labels.ts';
import { Icon } from '../ui/icon.tsx';
import { Link } from '../ui/link.tsx';
import { Coverage } from './coverage.tsx';
import { JobProgress } from './job-progress.tsx';
import './verdict.css';

function passOf(job: Job): string {
  const found = job.bad_blocks === 0 ? 'no bad blocks' : counted(job.bad_blocks, 'bad block');
  const sentences = [
    !job.writes && 'This was not a full burn-in: nothing was written.',
    job.stages.some(isScan) && `It found ${found}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function sentenceOf(job: Job): string | null {
  if (job.state === 'passed') return passOf(job);
  if (job.state === 'cancelled') return 'The test was stopped before it could judge the drive.';
  return job.error_text;
}

interface Props {
  job: Job;
  canContinue: boolean;
  continuedBy?: number | null;
}

/** What follows a job that ended without judging the drive. */
function Sequel({ job, canContinue, continuedBy }: Props) {
  if (job.state !== 'unknown' && !canContinue && !continuedBy) return null;
  return (
    <p class="muted">
      {job.state === 'unknown' && 'This says nothing against the drive. '}
      {canContinue && `The ${nounOf([job])} can be continued, or started again from nothing.`}
      {continuedBy && (
        <>
          It was continued as <Link href={`/jobs/${continuedBy}`}>job {continuedBy}</Link>.
        </>
      )}
    </p>
  );
}

function Warnings({ job }: { job: Job }) {
  if (job.warnings.length === 0) return null;
  return (
    <ul class="verdict-warnings" aria-label="Warnings">
      {job.warnings.map((warning) => (
        <li key={warning}>
          <Icon name="warning" /> {warning}
        </li>
      ))}
    </ul>
  );
}

interface OutcomeProps {
  job: Job;
  /** What it is called once the job has ended. */
  name: string;
  tone?: Tone;
  /** In small type, beside the word. */
  aside?: string | null;
  children: ComponentChildren;
}

/** The box at the top of any job: its progress, or how it ended, with `children` to say more. */
export function Outcome({ job, name, tone, aside = job.failure_reason, children }: OutcomeProps) {
  const now = useNow();
  const look = jobLook(job);
  const open = isOpen(job.state);
  return (
    <section class="verdict" data-tone={tone ?? look.tone} aria-label={open ? 'Progress' : name}>
      {open ? (
        <>
          <JobProgress job={job} now={now} />
          {job.state === 'running' && !waitsToTest(job) && job.status_text && <p>{job.status_text}</p>}
        </>
      ) : (
        <>
          <p class="verdict-word">
            <Icon name={look.icon} />
            {look.label}
            {job.state === 'passed' && job.warnings.length > 0 && ` with ${counted(job.warnings.length, 'warning')}`}{' '}
            <span class="small">{aside}</span>
          </p>
          {children}
        </>
      )}
      <Warnings job={job} />
    </section>
  );
}

export function Verdict(props: Props) {
  const { job } = props;
  return (
    <Outcome job={job} name="Verdict">
      <p>{sentenceOf(job)}</p>
      <Sequel {...props} />
      {(job.state === 'passed' || (job.kind === 'burnin' && !job.writes)) && <Coverage job={job} />}
    </Outcome>
  );
}
