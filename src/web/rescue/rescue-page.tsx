import type { JobDetail } from '../../api/schemas/job.ts';
import type { RescueOverview } from '../../domain/rescue/overview.ts';
import { driveNameOf } from '../drives/standing.ts';
import { JobActions } from '../job/job-actions.tsx';
import { JobLog } from '../job/job-log.tsx';
import { Temperatures } from '../job/job-plots.tsx';
import { MapfileLink } from '../job/scan-results.tsx';
import { useFromLive } from '../lib/live.ts';
import { JOB_REFRESH_MS, useResource } from '../lib/use-resource.ts';
import { Card, Page } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { RescueFacts } from './rescue-facts.tsx';
import { BadRanges, RescueMap, scaleOf } from './rescue-map.tsx';
import { RescueOutcome } from './rescue-outcome.tsx';

export function RescuePage({ job }: { job: JobDetail }) {
  const demo = useFromLive(({ status }) => status.demo);
  const map = useResource<RescueOverview>(`rescue/${job.id}/map`, {
    refreshMs: job.state === 'running' && JOB_REFRESH_MS,
    revision: job.state,
  });
  return (
    <Page
      class="report"
      title={`Rescue of ${driveNameOf(job)}`}
      note={`Job ${job.id}${demo ? ' · a simulated drive' : ''}`}
      actions={<JobActions job={job} />}
    >
      <RescueOutcome job={job} map={map.data} />
      <RescueFacts job={job} phase={map.data?.phase} />
      <Loaded resource={map}>
        {(loaded) => (
          <Card
            class="rescue-card"
            title="Map of the source"
            note={scaleOf(loaded)}
            actions={<MapfileLink job={job} />}
          >
            <RescueMap map={loaded} />
            <BadRanges map={loaded} lost={job.state === 'completed'} />
          </Card>
        )}
      </Loaded>
      <Temperatures job={job} />
      <div class="card screen-only">
        <JobLog job={job} />
      </div>
    </Page>
  );
}
