import { temperatureLimits } from '../../domain/drive/temperature.ts';
import { coverageOf } from '../../domain/job/coverage.ts';
import type { Job } from '../../domain/job/job.ts';
import { endedUnjudged } from '../../domain/job/states.ts';
import { compareCounters } from '../../domain/smart/counters.ts';
import { smartAfterFact, smartBeforeFact } from '../../store/facts.ts';
import type { ApiDependencies } from '../dependencies.ts';
import { MAX_LISTED_BAD_BLOCKS } from '../schemas/constants.ts';
import type { JobDetail } from '../schemas/job.ts';

function earlierJobs(store: ApiDependencies['store'], { resume_job }: Job): Job[] {
  const earlier = resume_job && store.jobs.get(resume_job);
  return earlier ? [...earlierJobs(store, earlier), earlier] : [];
}

export function jobDetail({ store, settings, temporalUiUrl }: ApiDependencies, job: Job): JobDetail {
  const drive = store.drives.get(job.drive_id);
  const before = store.facts.get(job.id, smartBeforeFact) ?? null;
  const after = store.facts.get(job.id, smartAfterFact) ?? null;
  const limits = temperatureLimits(after ?? before ?? drive?.smart ?? null, settings.current());
  const newestRun = store.jobs.runsOf(job.id).at(-1) ?? job.run_id;
  const run = ['namespaces', settings.current().temporal_namespace, 'workflows', job.workflow_id, newestRun];
  return {
    ...job,
    coverage: coverageOf(job),
    location: drive?.location ?? '',
    wwn: drive?.wwn ?? null,
    smart_before: before,
    smart_after: after,
    counters: compareCounters(before, after),
    temperature_warn_c: limits.warn,
    temperature_crit_c: limits.critical,
    bad_block_offsets: store.surface
      .badBlocks(job.id)
      .slice(0, MAX_LISTED_BAD_BLOCKS)
      .map(({ offset }) => offset),
    earlier_jobs: earlierJobs(store, job),
    continued_by: store.jobs.continuationOf(job.id)?.id ?? null,
    can_continue: job.kind === 'burnin' && endedUnjudged(job.state) && !store.jobs.overtaker(job),
    temporal_url: temporalUiUrl ? `${temporalUiUrl}/${run.map(encodeURIComponent).join('/')}` : null,
  };
}
