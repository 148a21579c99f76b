import type { JobDetail } from '../../api/schemas/job.ts';
import type { Stage } from '../../domain/job/job.ts';
import { isOpen } from '../../domain/job/states.ts';
import type { Surface } from '../../domain/scan/map.ts';
import { apiUrl } from '../lib/api.ts';
import { hasBegun, isPartialRead, isScan, rangeText, stageTitle } from '../lib/stage-labels.ts';
import { JOB_REFRESH_MS, useResource } from '../lib/use-resource.ts';
import { Icon } from '../ui/icon.tsx';
import { Card } from '../ui/layout.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { SpeedPlot } from './job-plots.tsx';
import { BadBlocks, SlowReads } from './surface-findings.tsx';
import { SurfaceMap, scaleOf } from './surface-map.tsx';

export const MapfileLink = ({ job }: { job: JobDetail }) => (
  <a class="button compact" href={apiUrl(`burnin/${job.id}/mapfile`)} download>
    <Icon name="download" /> ddrescue mapfile
  </a>
);

interface Props {
  job: JobDetail;
  stage: Stage;
  /** Bad blocks, slow reads and the mapfile are the whole job's, and are listed once, under its newest scan. */
  newest: boolean;
}

function ScanResult({ job, stage, newest }: Props) {
  const index = job.stages.indexOf(stage);
  const surface = useResource<Surface>(`burnin/${job.id}/surface?stage=${index}`, {
    refreshMs: newest && isOpen(job.state) && JOB_REFRESH_MS,
    revision: `${job.state} ${job.bad_blocks}`,
  });
  const several = job.stages.filter(isScan).length > 1;
  const partial = isPartialRead(stage, job.size_bytes);
  const name = (several || partial) && stageTitle(job, index);
  const mapfile = newest && <MapfileLink job={job} />;
  return (
    <Loaded resource={surface}>
      {(loaded) => (
        <>
          <SpeedPlot title={name ? `${name}: speed` : 'Speed across the surface'} job={job} surface={loaded} />
          <Card
            class={newest ? 'wide' : 'half'}
            title={name ? `${name}: map` : 'Surface map'}
            note={scaleOf(job.size_bytes)}
            actions={mapfile}
          >
            {partial && <p>{rangeText(stage, job.size_bytes)}.</p>}
            <SurfaceMap surface={loaded} stage={stage} sizeBytes={job.size_bytes} />
            {several && loaded.bad_blocks.length + loaded.slow_reads.length > 0 && (
              <p class="muted small">Bad blocks and slow reads are those of all the job's scans.</p>
            )}
            {newest && <BadBlocks blocks={loaded.bad_blocks} />}
            {newest && <SlowReads reads={loaded.slow_reads} />}
          </Card>
        </>
      )}
    </Loaded>
  );
}

/** The newest comes first. */
export function ScanResults({ job }: { job: JobDetail }) {
  return job.stages
    .filter((stage) => isScan(stage) && hasBegun(stage))
    .toReversed()
    .map((stage, age) => <ScanResult key={job.stages.indexOf(stage)} job={job} stage={stage} newest={age === 0} />);
}
