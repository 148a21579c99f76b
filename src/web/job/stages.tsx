import type { Job, Stage } from '../../domain/job/job.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { isOpen } from '../../domain/job/states.ts';
import { beganScan, formatPercent, formatProgress, STATE_LOOKS } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { elapsed } from '../lib/time.ts';
import { Mark, ProgressBar } from '../ui/status.tsx';
import { isInherited, originOf } from './lineage.ts';
import './stages.css';

function lookOf({ stage_name, state, percent }: Stage, job: Job) {
  if (state === 'pending' && !isOpen(job.state)) return { ...STATE_LOOKS.pending, label: 'Not run' };
  if (state !== 'running') return STATE_LOOKS[state];
  // Drives report a self-test only in whole steps.
  const label = stage_name === 'surface_validate' ? formatProgress(percent) : formatPercent(percent);
  return { ...STATE_LOOKS[job.state], label };
}

/** Where a stage's work was done, if not all of it under this job. */
function sourceOf(stage: Stage, job: Job, earlier: Job[]): string | null {
  if (isInherited(stage, job)) {
    const origin = originOf(stage, earlier);
    return origin ? `in job ${origin.id}` : 'in an earlier job';
  }
  const beginner = stage.stage_name === 'surface_validate' && earlier.find(beganScan);
  return beginner ? `begun in job ${beginner.id}` : null;
}

/** `earlier` are the jobs that this one continues, where they are known. */
export function Stages({ job, earlier = [] }: { job: Job; earlier?: Job[] }) {
  const now = useNow();
  return (
    <ol class="stages" aria-label="Stages">
      {job.stages.map((stage) => {
        const { stage_name, state, percent, error_text } = stage;
        const look = lookOf(stage, job);
        return (
          <li key={stage_name}>
            <span class={state === 'pending' ? 'muted' : undefined}>{STAGE_TITLES[stage_name]}</span>
            <span>
              {state === 'running' ? (
                <ProgressBar percent={percent} tone={look.tone} label={STAGE_TITLES[stage_name]} />
              ) : (
                <span class="muted small">{sourceOf(stage, job, earlier)}</span>
              )}
            </span>
            <Mark {...look} />
            <span class="muted figures">{elapsed(stage, now)}</span>
            {error_text && error_text !== job.error_text && <p class="muted small">{error_text}</p>}
          </li>
        );
      })}
    </ol>
  );
}
