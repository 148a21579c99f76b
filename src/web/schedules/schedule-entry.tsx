import { counted } from '../../domain/format.ts';
import type { Schedule } from '../../domain/job/schedule.ts';
import { STAGE_TITLES } from '../../domain/job/stage-titles.ts';
import { drivePageHref } from '../lib/addresses.ts';
import { useIsAdmin } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { formatWithZone } from '../lib/time.ts';
import { Button } from '../ui/button.tsx';
import { Link } from '../ui/link.tsx';
import { ask } from '../ui/prompt.tsx';

const NAMED_DRIVES = 4;

function titleOf({ type, drive_ids }: Schedule): string {
  const drives =
    drive_ids && (drive_ids.length > NAMED_DRIVES ? counted(drive_ids.length, 'drive') : drive_ids.join(', '));
  return `${STAGE_TITLES[`${type}_smart`]} of ${drives ?? 'every drive'}`;
}

function remove(schedule: Schedule, done: () => void): void {
  const action = () => act(`schedules/${schedule.id}`, {}, 'DELETE').then(done);
  ask({
    title: 'Remove this schedule?',
    body: (
      <>
        <p>
          {titleOf(schedule)}. {schedule.description}.
        </p>
        <p>Its tests that wait for their turn are cancelled. Those that are running go on.</p>
      </>
    ),
    dismiss: 'Keep it',
    confirm: { label: 'Remove it', look: 'danger', action },
  });
}

function LastRun({ run: { at, started, skipped } }: { run: NonNullable<Schedule['last_run']> }) {
  const summary = `Last run ${formatWithZone(at)}: ${counted(started, 'test')} started`;
  if (skipped.length === 0) return <p class="muted small">{summary}</p>;
  return (
    <details class="muted small" open={skipped.length <= NAMED_DRIVES}>
      <summary>
        {summary}, {counted(skipped.length, 'drive')} skipped
      </summary>
      <ul>
        {skipped.map(({ drive_id, message }) => (
          <li key={drive_id}>
            <Link class="mono" href={drivePageHref(drive_id)}>
              {drive_id}
            </Link>{' '}
            {message}
          </li>
        ))}
      </ul>
    </details>
  );
}

interface Props {
  schedule: Schedule;
  onEdit: () => void;
  onRemoved: () => void;
}

export function ScheduleEntry({ schedule, onEdit, onRemoved }: Props) {
  const { description, time_zone, next_run_at, last_run } = schedule;
  const admin = useIsAdmin();
  const title = titleOf(schedule);
  return (
    <li>
      <div>
        <h3>{title}</h3>
        <p>
          {description} <span class="muted">({time_zone})</span>
        </p>
        {next_run_at ? (
          <p class="muted small">Next run {formatWithZone(next_run_at)}</p>
        ) : (
          <p class="toned small" data-tone="warn">
            No next run: Temporal is away, or the schedule is paused there.
          </p>
        )}
        {last_run && <LastRun run={last_run} />}
      </div>
      {admin && (
        <div class="cluster">
          <Button look="quiet" compact label={`Remove: ${title}`} onClick={() => remove(schedule, onRemoved)}>
            Remove
          </Button>
          <Button compact label={`Edit: ${title}`} onClick={onEdit}>
            Edit
          </Button>
        </div>
      )}
    </li>
  );
}
