import type { JobDetail } from '../../api/schemas/job.ts';
import type { Job } from '../../domain/job/job.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { testName } from '../lib/labels.ts';
import { formatDate } from '../lib/time.ts';
import { useResource } from '../lib/use-resource.ts';
import { WATCHED } from '../smart/watched.ts';
import type { Smart } from '../smart/watched-values.tsx';
import { Card, Empty } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Mark } from '../ui/status.tsx';

const TITLE = 'Since it passed';

function Changes({ passed, smart }: { passed: SmartReport; smart: Smart }) {
  // A value that one of the two reports lacks has not been seen to change.
  const rows = WATCHED.map((row) => ({ ...row, was: row.read(passed), is: row.read(smart.report) })).filter(
    ({ was, is }) => was !== null && is !== null && was !== is,
  );
  return (
    <>
      {!rows.some(({ sound }) => sound) && (
        <p>
          <Mark tone="good" icon="check" label="No counter has changed." />
        </p>
      )}
      {rows.length > 0 && (
        <table class="table flush watched-values">
          <thead>
            <tr>
              <th>What has changed</th>
              <th class="number">Then</th>
              <th class="number">Now</th>
            </tr>
          </thead>
          <tbody>
            {rows.map(({ label, findings, was, is }) => {
              const finding = smart.findings.find(({ key }) => findings?.includes(key));
              return (
                <tr key={label}>
                  <th scope="row">{label}</th>
                  <td class="number">{was}</td>
                  <td class="number" data-tone={finding && (finding.severity === 'fail' ? 'bad' : 'warn')}>
                    {is}
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      )}
    </>
  );
}

function SinceJob({ job, smart }: { job: Job; smart: Smart | null }) {
  const detail = useResource<JobDetail>(`burnin/${job.id}`);
  const note = (
    <>
      <Link href={`/jobs/${job.id}`}>{testName(job)}</Link>, {formatDate(job.finished_at ?? job.created_at)}
      {!job.writes && '. It was not a full burn-in.'}
    </>
  );
  return (
    <Card title={TITLE} note={note}>
      <Loaded resource={detail}>
        {({ smart_after }) =>
          smart_after && smart ? <Changes passed={smart_after} smart={smart} /> : <Empty title="No SMART to compare" />
        }
      </Loaded>
    </Card>
  );
}

/** `jobs` are newest first. */
export function SincePass({ jobs, smart }: { jobs: Job[]; smart: Smart | null }) {
  const job = jobs.find(({ kind, state }) => kind === 'burnin' && state === 'passed');
  if (job) return <SinceJob key={job.id} job={job} smart={smart} />;
  return (
    <Card title={TITLE}>
      <Empty title="It has not passed a burn-in here">After one, this shows what has changed since.</Empty>
    </Card>
  );
}
