import type { Job } from '../../domain/job/job.ts';
import { pauseJob, resumeJob } from '../drives/actions.tsx';
import { driveNameOf } from '../drives/standing.ts';
import { Button } from '../ui/button.tsx';

/** One element for both actions, so that it keeps the focus. `compact` is for a drive's buttons, which name it. */
export function PauseButton({ job, compact = false }: { job: Job; compact?: boolean }) {
  const [text, action] = job.needs_resume ? ['Resume', resumeJob] : ['Pause', pauseJob];
  const pauseLook = compact ? 'quiet' : undefined;
  return (
    <Button
      look={job.needs_resume ? 'primary' : pauseLook}
      compact={compact}
      label={compact ? `${text} ${driveNameOf(job)}` : undefined}
      onClick={() => action(job)}
    >
      {text}
    </Button>
  );
}
