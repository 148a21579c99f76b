import type { Drive } from '../../domain/drive/drive.ts';
import type { Job } from '../../domain/job/job.ts';
import { showDrive } from '../lib/addresses.ts';
import {
  formatPercent,
  jobLook,
  percentOf,
  READ_ONLY_PASS,
  STATE_LOOKS,
  type Tone,
  waitsToTest,
} from '../lib/labels.ts';
import { memo, sameItems } from '../lib/memo.ts';
import { roleIn } from '../rescue/words.ts';
import { Icon, type IconName } from '../ui/icon.tsx';
import { inDeviceOrder, isLocked, isOnShelf, nameOf, naturalOrder, openJob, placeOf, standingOf } from './standing.ts';
import './shelf.css';

interface Look {
  tone: Tone;
  label: string;
  icon?: IconName;
  percent?: number;
}

function lookInRescue(drive: Drive, job: Job): Look {
  const percent = percentOf(job);
  const held = job.state === 'running' ? undefined : STATE_LOOKS[job.state];
  const look =
    standingOf(drive) === 'failed' ? STATE_LOOKS.failed : (held ?? ({ tone: 'busy', icon: 'copy' } as const));
  return { ...look, label: held?.label ?? roleIn(job, drive.id), percent };
}

function lookOf(drive: Drive): Look {
  if (drive.rescue_job) return lookInRescue(drive, drive.rescue_job);
  const job = openJob(drive);
  if (job && waitsToTest(job)) return jobLook(job);
  if (job?.state === 'running') return { tone: 'busy', label: formatPercent(job.percent, 1), percent: job.percent };
  if (job) return { ...STATE_LOOKS[job.state], percent: job.percent };
  const standing = standingOf(drive);
  const warned = drive.job?.warnings.length ? ({ icon: 'warning' } as const) : {};
  if (standing === 'passed') return { ...STATE_LOOKS.passed, ...warned };
  if (standing === 'read_only') return { ...READ_ONLY_PASS, label: 'Read-only', ...warned };
  if (standing !== 'idle') return STATE_LOOKS[standing];
  if (isLocked(drive)) return { tone: 'neutral', icon: 'lock', label: 'Locked' };
  if (drive.smart_health === 'failed') return { tone: 'warn', icon: 'warning', label: 'Failing' };
  return { tone: 'neutral', label: 'Idle' };
}

const Bay = memo(({ drive, dense }: { drive: Drive; dense: boolean }) => {
  const { tone, icon, label, percent } = lookOf(drive);
  const place = placeOf(drive) || drive.devname;
  const title = [dense && `${place}: ${label}`, drive.devname, nameOf(drive), drive.model, drive.stale && 'Stale'];
  return (
    // The table has the same drives, so the keyboard passes over these.
    <button
      type="button"
      class={icon === 'warning' ? 'bay warned' : 'bay'}
      tabIndex={-1}
      title={title.filter(Boolean).join(' · ')}
      data-tone={tone}
      data-stale={drive.stale || undefined}
      style={{ '--done': `${dense ? Math.floor(percent ?? 0) : (percent ?? 0)}%` }}
      onClick={() => showDrive(drive.id)}
    >
      {dense ? (
        icon && <Icon name={icon} />
      ) : (
        <>
          <span class="bay-name">{place}</span>{' '}
          <span class="bay-state">
            <span>{label}</span>
            {icon && <Icon name={icon} />}
          </span>
        </>
      )}
    </button>
  );
});

/** Every drive at a glance, in the order of their locations where they have them. `dense` tiles have no words. */
export const Shelf = memo(
  ({ drives, dense = false }: { drives: Drive[]; dense?: boolean }) => {
    const bays = inDeviceOrder(drives.filter(isOnShelf)).sort(
      (a, b) => Number(!placeOf(a)) - Number(!placeOf(b)) || naturalOrder(placeOf(a), placeOf(b)),
    );
    return (
      <div class={dense ? 'shelf dense' : 'shelf'}>
        {bays.map((drive) => (
          <Bay key={drive.id} drive={drive} dense={dense} />
        ))}
      </div>
    );
  },
  { drives: sameItems },
);
