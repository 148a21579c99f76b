import type { Job, Stage } from '../../domain/job/job.ts';
import { runsSteps, stageWrites } from '../../domain/job/named-plans.ts';
import { isOpen } from '../../domain/job/states.ts';
import { formatPercent, formatProgress, METHODS, STATE_LOOKS, waitsToTest } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { isPartialRead, isSelfTest, rangeText, seeksText, stageTitle } from '../lib/stage-labels.ts';
import { elapsed } from '../lib/time.ts';
import { Mark, ProgressBar } from '../ui/status.tsx';
import { beginnerOf, isInherited, originOf } from './lineage.ts';
import './stages.css';

function lookOf(stage: Stage, job: Job) {
  const { state, percent } = stage;
  if (state === 'pending' && !isOpen(job.state)) return { ...STATE_LOOKS.pending, label: 'Not run' };
  if (state !== 'running') return STATE_LOOKS[state];
  if (isSelfTest(stage) && waitsToTest(job)) return STATE_LOOKS.pending;
  // Drives report a self-test only in whole steps.
  const label = runsSteps(stage) ? formatProgress(percent) : formatPercent(percent);
  return { ...STATE_LOOKS[job.state], label };
}

/** Where a stage's work was done, if not all of it under this job. */
function sourceOf(stage: Stage, job: Job, earlier: Job[]): string | null {
  const index = job.stages.indexOf(stage);
  if (isInherited(stage, job)) {
    const origin = originOf(index, earlier);
    return origin ? `in job ${origin.id}` : 'in an earlier job';
  }
  const beginner = runsSteps(stage) && beginnerOf(index, earlier);
  return beginner ? `begun in job ${beginner.id}` : null;
}

function detailOf(stage: Stage, { stages, size_bytes }: Job): string | null {
  if (stage.stage_name === 'seek_stress') return seeksText(stage);
  if (isPartialRead(stage, size_bytes)) return rangeText(stage, size_bytes);
  return stage.options.mode && stages.filter(stageWrites).length > 1 ? METHODS[stage.options.mode] : null;
}

/** `earlier` are the jobs that this one continues, where they are known. */
export function Stages({ job, earlier = [] }: { job: Job; earlier?: Job[] }) {
  const now = useNow();
  return (
    <ol class="stages" aria-label="Stages">
      {job.stages.map((stage, index) => {
        const title = stageTitle(job, index);
        const detail = detailOf(stage, job);
        const { state, percent, error_text } = stage;
        const look = lookOf(stage, job);
        return (
          <li key={index}>
            <span class={state === 'pending' ? 'muted' : undefined}>{title}</span>
            <span>
              {state === 'running' ? (
                <ProgressBar percent={percent} tone={look.tone} label={title} />
              ) : (
                <span class="muted small">{sourceOf(stage, job, earlier)}</span>
              )}
            </span>
            <Mark {...look} />
            <span class="muted figures">{elapsed(stage, now)}</span>
            {detail && <p class="muted small">{detail}</p>}
            {error_text && error_text !== job.error_text && <p class="muted small">{error_text}</p>}
          </li>
        );
      })}
    </ol>
  );
}
