import { useEffect } from 'preact/hooks';
import type { JobDetail } from '../../api/schemas/job.ts';
import { jobTitle } from '../../domain/job/coverage.ts';
import { isOpen } from '../../domain/job/states.ts';
import { driveNameOf } from '../drives/standing.ts';
import { drivePageHref } from '../lib/addresses.ts';
import { RequestError } from '../lib/api.ts';
import { testName } from '../lib/labels.ts';
import { useIsAdmin, useLive, useNow } from '../lib/live.ts';
import { navigate } from '../lib/router.ts';
import { formatWithZone } from '../lib/time.ts';
import { JOB_REFRESH_MS, useResource } from '../lib/use-resource.ts';
import { RescueAdvice } from '../rescue/offer.tsx';
import { RescuePage } from '../rescue/rescue-page.tsx';
import { WatchedValues } from '../smart/watched-values.tsx';
import { ContinueButton } from '../start/continue-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Empty, Page } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { EarlierJobs } from './earlier-jobs.tsx';
import { JobActions } from './job-actions.tsx';
import { JobFacts } from './job-facts.tsx';
import { JobLog } from './job-log.tsx';
import { Temperatures } from './job-plots.tsx';
import { linkTo, ReportCode } from './report-code.tsx';
import { ScanResults } from './scan-results.tsx';
import { Stages } from './stages.tsx';
import { Verdict } from './verdict.tsx';
import './job-page.css';

function ReportActions({ job }: { job: JobDetail }) {
  const admin = useIsAdmin();
  return (
    <>
      <Link class="button quiet" href={drivePageHref(job.drive_id)}>
        History of this drive
      </Link>
      <JobActions job={job} />
      {admin && job.can_continue && (
        <ContinueButton job={job} onStarted={([next]) => next && navigate(`/jobs/${next.id}`)} />
      )}
      <Button icon="print" onClick={() => print()}>
        Print report
      </Button>
    </>
  );
}

function Report({ job }: { job: JobDetail }) {
  const { version, demo, app_url } = useLive().status;
  const link = linkTo(job, app_url);
  const open = isOpen(job.state);
  const now = useNow();
  return (
    <Page
      class="report"
      title={`${jobTitle(job)} report: ${driveNameOf(job)}`}
      note={`Job ${job.id} · ${testName(job)}${open ? ' · not finished' : ''}${demo ? ' · a simulated drive' : ''}`}
      actions={<ReportActions job={job} />}
    >
      <Verdict job={job} canContinue={job.can_continue} continuedBy={job.continued_by} />
      {job.state === 'failed' && <RescueAdvice driveId={job.drive_id} />}
      <section class="card identity" aria-label="Drive and test">
        <JobFacts job={job} />
        <ReportCode job={job} link={link} />
      </section>
      <div class="report-columns">
        <Card title="Stages">
          <Stages job={job} earlier={job.earlier_jobs} />
          <EarlierJobs job={job} />
        </Card>
        <Card title="SMART before and after">
          {job.smart_before ? (
            <WatchedValues
              before={job.smart_before}
              readings={{ [open ? 'So far' : 'After']: job.smart_after }}
              policy={job.policy}
            />
          ) : (
            <Empty title={open ? 'SMART has not been read yet' : 'SMART was not read under this job'} />
          )}
        </Card>
        <Temperatures job={job} />
        <ScanResults job={job} />
      </div>
      <div class="card screen-only">
        <JobLog job={job} />
      </div>
      <p class="colophon muted small">
        drive-burnin {version} · {link ?? `job ${job.id}`} · printed {formatWithZone(now)}
      </p>
    </Page>
  );
}

export function JobPage({ id }: { id: number }) {
  const live = useLive()
    .drives.flatMap(({ job, self_test_job, rescue_job }) => [job, self_test_job, rescue_job])
    .find((each) => each?.id === id);
  const job = useResource<JobDetail>(`burnin/${id}`, {
    refreshMs: !!live && isOpen(live.state) && JOB_REFRESH_MS,
    revision: `${live?.state} ${live?.needs_resume}`,
  });
  // A short job can end before the live state has ever shown it.
  useEffect(() => {
    if (live || !job.data || !isOpen(job.data.state)) return;
    const timer = setTimeout(job.reload, JOB_REFRESH_MS);
    return () => clearTimeout(timer);
  }, [job.data, !live]);
  if (job.error instanceof RequestError && job.error.status === 404) {
    return (
      <Page title="Not found">
        <Empty title={`There is no job ${id}.`}>
          <Link href="/history">Look in History</Link>
        </Empty>
      </Page>
    );
  }
  return (
    <Loaded resource={job}>
      {(loaded) => (loaded.kind === 'rescue' ? <RescuePage job={loaded} /> : <Report job={loaded} />)}
    </Loaded>
  );
}
