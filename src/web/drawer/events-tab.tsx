import type { AuditEntry } from '../../domain/audit.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import { EventBadge } from '../audit/event-badge.tsx';
import { withQuery } from '../lib/router.ts';
import { formatPrecise } from '../lib/time.ts';
import { useResource } from '../lib/use-resource.ts';
import { Empty } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';

const SHOWN = 50;

export function EventsTab({ drive }: { drive: Drive }) {
  const events = useResource<AuditEntry[]>(withQuery('audit', { drive_id: drive.id, limit: SHOWN }), {
    refreshMs: 3000,
  });
  return (
    <Loaded resource={events}>
      {(entries) =>
        entries.length === 0 ? (
          <Empty title="No events yet">Starts, verdicts, resets and alerts for this drive appear here.</Empty>
        ) : (
          <ol class="events">
            {entries.map(({ id, event, created_at, message, operator }) => (
              <li key={id}>
                <div class="cluster spread">
                  <EventBadge event={event} />
                  <span class="muted small figures">
                    {operator && `${operator} · `}
                    {formatPrecise(created_at)}
                  </span>
                </div>
                <p>{message}</p>
              </li>
            ))}
            {entries.length === SHOWN && (
              <li>
                <Link href={withQuery('/audit', { drive_id: drive.id })}>All events of this drive</Link>
              </li>
            )}
          </ol>
        )
      }
    </Loaded>
  );
}
