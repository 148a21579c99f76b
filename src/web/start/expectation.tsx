import type { Drive } from '../../domain/drive/drive.ts';
import { forecast } from '../drives/forecast.ts';
import { hostOf, namedHost, onHost } from '../hosts/hosts.ts';
import { useLive, useNow } from '../lib/live.ts';
import { formatNear, timeBetween } from '../lib/time.ts';

/** When burn-ins of these drives would end, if they joined the queue now. */
export function Expectation({ drives, secondsOf }: { drives: Drive[]; secondsOf: (drive: Drive) => number }) {
  const { drives: all, status } = useLive();
  const now = useNow();
  const planned = drives.map((drive) => ({
    id: drive.id,
    host_id: drive.host_id,
    milliseconds: secondsOf(drive) * 1000,
  }));
  const ends = forecast(all, status.hosts, now, planned);
  const end = Math.max(...drives.map(({ id }) => ends.get(id) ?? now));
  const waits = planned.every(({ milliseconds }) => now + milliseconds < end);
  // The queue that holds up the last of them.
  const hostId = drives.find(({ id }) => ends.get(id) === end)?.host_id ?? '';
  const slots = hostOf(status, hostId)?.max_parallel_burnins;
  return (
    <p class="expectation figures">
      <strong>Takes about {timeBetween(now, end)}</strong>{' '}
      <span class="muted small">
        Until {formatNear(end, now)}
        {waits &&
          slots &&
          `, with ${onHost('the queue', namedHost(status, hostId))}: ${slots} at a time. Settings can raise that.`}
      </span>
    </p>
  );
}
