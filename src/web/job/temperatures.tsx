import type { JobDetail, Sample } from '../../api/schemas/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import { useResource } from '../lib/use-resource.ts';
import { Loaded } from '../ui/loaded.tsx';
import { TemperaturePlot } from './job-plots.tsx';
import { REFRESH_MS } from './scan-results.tsx';

export function Temperatures({ job }: { job: JobDetail }) {
  const samples = useResource<Sample[]>(`burnin/${job.id}/samples`, { refreshMs: isOpen(job.state) && REFRESH_MS });
  return <Loaded resource={samples}>{(loaded) => <TemperaturePlot job={job} samples={loaded} />}</Loaded>;
}
