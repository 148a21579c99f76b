import type { DriveDetail } from '../../api/schemas/drive.ts';
import { formatNumber } from '../../domain/format.ts';
import type { Job } from '../../domain/job/job.ts';
import { countsOf } from '../../domain/smart/counters.ts';
import { Locate } from '../drives/locate.tsx';
import { Vitals } from '../drives/readings.tsx';
import { descriptionOf, nameOf } from '../drives/standing.ts';
import { useNamedHost } from '../hosts/hosts.ts';
import { drawerHref } from '../lib/addresses.ts';
import { drivePath, RequestError } from '../lib/api.ts';
import { jobLook } from '../lib/labels.ts';
import { useFromLive } from '../lib/live.ts';
import { withQuery } from '../lib/router.ts';
import { formatDateTime } from '../lib/time.ts';
import { useResource } from '../lib/use-resource.ts';
import { isFailing } from '../rescue/candidates.ts';
import { DriveRescue } from '../rescue/drive-rescue.tsx';
import { RescueAdvice, RescueButton } from '../rescue/offer.tsx';
import { StandingFindings } from '../smart/standing-findings.tsx';
import { Card, Empty, Facts, Page } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Notice } from '../ui/status.tsx';
import { DriveJobs } from './drive-jobs.tsx';
import { LifePlots } from './life-plots.tsx';
import { loadHistory, loadJobs } from './load.ts';
import { SincePass } from './since-pass.tsx';
import './drive-page.css';

const DETAIL_REFRESH_MS = 5000;
const HISTORY_REFRESH_MS = 60_000;
const NO_JOBS: Job[] = [];

function Standing({ drive, reload }: { drive: DriveDetail; reload: () => void }) {
  const { present, power_on_hours, pool, notes, smart } = drive;
  return (
    <Card title={present ? 'Now' : 'As it was last seen'}>
      <div class="cluster spread">
        <Vitals drive={drive} />
        <Locate drive={drive} />
      </div>
      <StandingFindings drive={drive} onChanged={reload} />
      <Facts
        facts={[
          ['Power-on hours', power_on_hours !== null && formatNumber(power_on_hours)],
          ['Firmware', smart?.report.firmware],
          ['Pool', pool],
          ['Last read', smart?.read_at ? formatDateTime(smart.read_at) : 'Never'],
          ['Notes', notes],
        ]}
      />
    </Card>
  );
}

function Life({ drive, reload }: { drive: DriveDetail; reload: () => void }) {
  const { id, present, last_polled_at, smart } = drive;
  const host = useNamedHost(drive.host_id);
  const listed = useFromLive(({ byId }) => byId.has(id));
  const history = useResource(withQuery(`${drivePath(id)}/history`, { attributes: 'false' }), {
    load: loadHistory,
    refreshMs: HISTORY_REFRESH_MS,
    // A plot must not lag behind the count that is shown above it.
    revision: JSON.stringify(smart && countsOf(smart.report)),
  });
  const jobs = useResource(withQuery('burnin', { drive_id: id }), {
    load: loadJobs,
    refreshMs: HISTORY_REFRESH_MS,
    revision: [drive.job, drive.self_test_job, drive.rescue_job]
      .map((job) => job && `${job.id} ${jobLook(job).label}`)
      .join(),
  });
  const inList = listed && (
    <Link class="button" href={drawerHref(id)}>
      Show in the list
    </Link>
  );
  return (
    <Page title={`Drive ${nameOf(drive)}`} note={descriptionOf(drive, host)} actions={inList}>
      {!present && (
        <Notice tone="warn" title="This drive is not connected.">
          {last_polled_at && `It was last seen on ${formatDateTime(last_polled_at)}.`}
        </Notice>
      )}
      <DriveRescue drive={drive} />
      {isFailing(drive) && <RescueAdvice driveId={id} />}
      <div class="drive-columns">
        <Standing drive={drive} reload={reload} />
        {jobs.data && <SincePass jobs={jobs.data} smart={smart} />}
      </div>
      <Loaded resource={history}>
        {(loaded) => <LifePlots drive={drive} history={loaded} jobs={jobs.data ?? NO_JOBS} />}
      </Loaded>
      <Loaded resource={jobs}>{(loaded) => <DriveJobs driveId={id} jobs={loaded} />}</Loaded>
      <RescueButton drive={drive} />
    </Page>
  );
}

export function DrivePage({ id }: { id: string }) {
  const drive = useResource<DriveDetail>(drivePath(id), { refreshMs: DETAIL_REFRESH_MS });
  if (drive.error instanceof RequestError && drive.error.status === 404) {
    return (
      <Page title="Not found">
        <Empty title={`The app has never seen a drive ${id}.`}>
          <Link href={withQuery('/history', { serial: id })}>Look for it in History</Link>
        </Empty>
      </Page>
    );
  }
  return <Loaded resource={drive}>{(loaded) => <Life drive={loaded} reload={drive.reload} />}</Loaded>;
}
