import { useState } from 'preact/hooks';
import type { Schedule, ScheduleOrder } from '../../domain/job/schedule.ts';
import { get } from '../lib/api.ts';
import { useIsAdmin } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { useResource } from '../lib/use-resource.ts';
import { Section } from '../settings/section.tsx';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { ScheduleDialog } from './schedule-dialog.tsx';
import { ScheduleEntry } from './schedule-entry.tsx';
import './schedules.css';

const REFRESH_MS = 10_000;
const NOTE = 'Optional. They write nothing. You get an alert only if one fails or has no result.';

const USUAL: ScheduleOrder[] = [
  { type: 'short', cron: '0 4 * * 1', drive_ids: null },
  { type: 'long', cron: '0 22 15 * *', drive_ids: null },
];

const lackingFrom = (schedules: Schedule[]) =>
  USUAL.filter(({ type, cron }) => !schedules.some((has) => has.type === type && has.cron === cron && !has.drive_ids));

/** It asks anew what there is, as the list on show can be from before the last click. */
async function addUsual(): Promise<void> {
  for (const order of lackingFrom(await get<Schedule[]>('schedules'))) await act('schedules', order);
}

export function SchedulesSection() {
  const admin = useIsAdmin();
  const resource = useResource<Schedule[]>('schedules', { refreshMs: REFRESH_MS });
  const [editing, setEditing] = useState<{ schedule?: Schedule } | null>(null);
  const usual = useAction(() => addUsual().finally(resource.reload));
  return (
    <Section title="Scheduled self-tests" note={NOTE}>
      <Loaded resource={resource}>
        {(schedules) => (
          <>
            {schedules.length === 0 ? (
              <p class="muted">No self-test is scheduled.</p>
            ) : (
              <ul class="schedules" aria-label="Schedules">
                {schedules.map((schedule) => (
                  <ScheduleEntry
                    key={schedule.id}
                    schedule={schedule}
                    onEdit={() => setEditing({ schedule })}
                    onRemoved={resource.reload}
                  />
                ))}
              </ul>
            )}
            <ErrorNotice error={usual.error} />
            {admin && (
              <div class="cluster">
                <Button busy={usual.busy || lackingFrom(schedules).length === 0} onClick={usual.run}>
                  Add a weekly short and a monthly long
                </Button>
                <Button look="quiet" icon="plus" onClick={() => setEditing({})}>
                  Add a schedule
                </Button>
              </div>
            )}
          </>
        )}
      </Loaded>
      {editing && <ScheduleDialog {...editing} onSaved={resource.reload} onClose={() => setEditing(null)} />}
    </Section>
  );
}
