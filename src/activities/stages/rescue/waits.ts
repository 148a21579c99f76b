import { jobAlert } from '../../../domain/alerts/alert.ts';
import { formatBytes } from '../../../domain/format.ts';
import type { Job } from '../../../domain/job/job.ts';
import { slowPollMs } from '../../../domain/settings/pace.ts';
import type { StageContext, Turn } from '../../stage.ts';

const causesOf = ({ image_path, unread_bytes }: Job) => ({
  silent:
    'The source answers no read. It goes on when it does: turn the drive off and on, or unplug it and plug it in again.',
  full: `The file system of ${image_path} is full. It goes on when there is room; the rest needs ${formatBytes(unread_bytes ?? 0)}.`,
  image: `${image_path} is missing, or is no longer the file that this job wrote. It goes on when that file is back as it was, and never makes another.`,
});

/** Ending a rescue would cost more than any wait, so waits have no limit. One that a person has to end alerts once. */
export function createWaits({ store, settings, job }: StageContext) {
  let pending: Turn | undefined;
  let since: number | undefined;

  function hold(turn: Turn): Turn {
    pending = turn;
    return turn;
  }

  function alerting(text: string): Turn {
    since ??= performance.now();
    const now = store.jobs.require(job.id);
    if (performance.now() - since >= slowPollMs(settings.current()))
      store.alerts.raise({ ...jobAlert('job_interrupted', now, `at-${now.rescued_bytes}`), error_text: text });
    return hold({ is: 'away', text });
  }

  return {
    /** The last obstacle, until a step gets somewhere. */
    pending: () => pending,
    /** The host can't start or check a step. Only this counts towards a stall. */
    blocked: (text: string) => hold({ is: 'blocked', text }),
    /** For a drive that is gone, of which the watch alerts. */
    quietly: (text: string) => hold({ is: 'away', text }),
    alerting,
    on: (cause: keyof ReturnType<typeof causesOf>) => alerting(causesOf(store.jobs.require(job.id))[cause]),
    end(): void {
      pending = since = undefined;
    },
  };
}
