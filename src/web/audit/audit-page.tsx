import type { AuditEntry } from '../../domain/audit.ts';
import { HostFilter } from '../hosts/host-filter.tsx';
import { useSeveralHosts } from '../hosts/hosts.ts';
import { drivePageHref } from '../lib/addresses.ts';
import { useLive } from '../lib/live.ts';
import { useQuery } from '../lib/router.ts';
import { formatPrecise } from '../lib/time.ts';
import { usePages } from '../lib/use-pages.ts';
import { FilterSelect } from '../ui/filter-select.tsx';
import { Empty, Page } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { EVENT_LOOKS, EventBadge } from './event-badge.tsx';

type Option = [value: string, text: string];

const EVENTS = Object.entries(EVENT_LOOKS).map(([event, { label }]): Option => [event, label]);

export function AuditPage() {
  const filter = { event: useQuery('event'), drive_id: useQuery('drive_id'), host_id: useQuery('host_id') };
  const pages = usePages<AuditEntry>('audit', filter);
  const several = useSeveralHosts();
  const drives = useLive()
    .drives.filter(({ id, host_id }) => filter.host_id === '' || host_id === filter.host_id || id === filter.drive_id)
    .map(({ id }): Option => [id, id]);
  return (
    <Page title="Audit">
      <div class="filters">
        <FilterSelect
          label="Event"
          value={filter.event}
          options={[['', 'Any event'], ...EVENTS]}
          onChange={(event) => pages.setFilter({ event })}
        />
        <FilterSelect
          label="Drive"
          value={filter.drive_id}
          options={[['', 'Any drive'], ...drives]}
          onChange={(drive_id) => pages.setFilter({ drive_id })}
        />
        <HostFilter value={filter.host_id} onChange={(host_id) => pages.setFilter({ host_id })} />
      </div>
      <PagedTable
        label="Events"
        pages={pages}
        columns={['Time', 'Event', 'What happened', 'Drive', ...(several ? ['Host'] : []), 'Operator']}
        empty={<Empty title="Nothing has happened yet" />}
        cells={({ created_at, event, message, drive_id, job_id, host_id, operator }) => (
          <>
            <td class="muted figures nowrap lead">{formatPrecise(created_at)}</td>
            <td>
              <EventBadge event={event} />
            </td>
            <td class="prose">{message}</td>
            <td class="mono last">
              {drive_id && <Link href={job_id === null ? drivePageHref(drive_id) : `/jobs/${job_id}`}>{drive_id}</Link>}
            </td>
            {several && <td class="host last">{host_id}</td>}
            <td class="muted last operator">{operator}</td>
          </>
        )}
      />
    </Page>
  );
}
