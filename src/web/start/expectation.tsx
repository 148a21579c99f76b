import type { Drive } from '../../domain/drive/drive.ts';
import { forecast } from '../drives/forecast.ts';
import { useLive, useNow } from '../lib/live.ts';
import { formatNear, timeBetween } from '../lib/time.ts';

/** When burn-ins of these drives would end, if they joined the queue now. */
export function Expectation({ drives, secondsOf }: { drives: Drive[]; secondsOf: (drive: Drive) => number }) {
  const live = useLive();
  const now = useNow();
  const slots = live.status.max_parallel_burnins;
  const planned = drives.map((drive) => ({ id: drive.id, milliseconds: secondsOf(drive) * 1000 }));
  const ends = forecast(live.drives, slots, now, planned);
  const end = Math.max(...drives.map(({ id }) => ends.get(id) ?? now));
  const waits = planned.every(({ milliseconds }) => now + milliseconds < end);
  return (
    <p class="expectation figures">
      <strong>Takes about {timeBetween(now, end)}</strong>{' '}
      <span class="muted small">
        Until {formatNear(end, now)}
        {waits && `, with the queue: ${slots} at a time`}
      </span>
    </p>
  );
}
