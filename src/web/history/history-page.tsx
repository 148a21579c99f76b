import { counted, formatBytes } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { OPEN_STATES } from '../../domain/job/states.ts';
import { rescueName } from '../../domain/rescue/words.ts';
import { driveNameOf } from '../drives/standing.ts';
import { HostFilter } from '../hosts/host-filter.tsx';
import { useSeveralHosts } from '../hosts/hosts.ts';
import { apiUrl } from '../lib/api.ts';
import { jobLook, STATE_LOOKS, testName, UNFINISHED_RESCUE } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { useQuery, withQuery } from '../lib/router.ts';
import { elapsed, formatDateTime } from '../lib/time.ts';
import { usePages } from '../lib/use-pages.ts';
import { lossOf } from '../rescue/words.ts';
import { FilterSelect } from '../ui/filter-select.tsx';
import { Icon } from '../ui/icon.tsx';
import { Empty, Page } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { PagedTable } from '../ui/paged-table.tsx';
import { Badge } from '../ui/status.tsx';

function resultsOf(kind: string): [value: string, text: string][] {
  const rescues = kind === 'rescue';
  const ends = rescues ? (['completed'] as const) : (['passed', 'failed'] as const);
  const looks = rescues ? { ...STATE_LOOKS, unknown: UNFINISHED_RESCUE } : STATE_LOOKS;
  return ([...ends, 'unknown', 'cancelled', ...OPEN_STATES] as const).map((state) => [state, looks[state].label]);
}

function Findings({ job: { state, failure_reason, error_text, warnings } }: { job: Job }) {
  if (!failure_reason && warnings.length === 0) return null;
  return (
    <>
      <strong class="toned" data-tone={state === 'failed' ? 'bad' : 'warn'}>
        {failure_reason ?? counted(warnings.length, 'warning')}
      </strong>{' '}
      {failure_reason ? error_text : <span class="muted">{warnings[0]}</span>}
    </>
  );
}

export function HistoryPage() {
  const filter = {
    serial: useQuery('serial'),
    state: useQuery('state'),
    kind: useQuery('kind'),
    host_id: useQuery('host_id'),
  };
  const pages = usePages<Job>('burnin', { ...filter, serial: filter.serial.trim() });
  const several = useSeveralHosts();
  const now = useNow();
  const csv = (
    <a
      class="button"
      href={apiUrl(withQuery('burnin/export.csv', { ...filter, serial: filter.serial.trim() }))}
      download
    >
      <Icon name="download" /> Export CSV
    </a>
  );
  return (
    <Page title="History" actions={csv}>
      <div class="filters">
        <input
          type="search"
          class="input"
          aria-label="Serial"
          placeholder="Search by serial"
          value={filter.serial}
          onInput={({ currentTarget }) => pages.setFilter({ serial: currentTarget.value })}
        />
        <FilterSelect
          label="Result"
          value={filter.state}
          options={[['', 'Any result'], ...resultsOf(filter.kind)]}
          onChange={(state) => pages.setFilter({ state })}
        />
        <FilterSelect
          label="Kind of test"
          value={filter.kind}
          options={[
            ['', 'Burn-ins and read-only tests'],
            ['self_test', 'Lone and scheduled self-tests'],
            ['rescue', 'Rescues'],
          ]}
          onChange={(kind) =>
            pages.setFilter({
              kind,
              state: resultsOf(kind).some(([state]) => state === filter.state) ? filter.state : '',
            })
          }
        />
        <HostFilter value={filter.host_id} onChange={(host_id) => pages.setFilter({ host_id })} />
      </div>
      <PagedTable
        label="Jobs"
        pages={pages}
        columns={['Job', 'Serial', 'Result', 'Drive', ...(several ? ['Host'] : []), 'Started', 'Took', 'Findings']}
        empty={<Empty title="No burn-ins yet">Each one is kept here, with its report, even after a reset.</Empty>}
        cells={(job) => (
          <>
            <td class="muted figures">{job.id}</td>
            <td class="mono lead">
              <Link href={`/jobs/${job.id}`}>{driveNameOf(job)}</Link>
            </td>
            <td>
              <Badge {...jobLook(job)} />
            </td>
            <td class="two-lines">
              <p>{job.model}</p>
              <p class="muted small">
                {formatBytes(job.size_bytes)} · {job.kind === 'rescue' ? rescueName(job) : testName(job)}
                {job.resume_job && ` · continues job ${job.resume_job}`}
              </p>
            </td>
            {several && <td class="host">{job.host_id}</td>}
            <td class="two-lines figures">
              <p class="nowrap">{formatDateTime(job.started_at ?? job.created_at)}</p>
              <p class="muted small">{job.operator}</p>
            </td>
            <td class="figures nowrap">{elapsed(job, now)}</td>
            <td class="prose small findings">
              {job.state === 'completed' && <p>{lossOf(job)}</p>}
              <Findings job={job} />
            </td>
          </>
        )}
      />
    </Page>
  );
}
