import type { JobDetail, Sample } from '../../api/schemas/job.ts';
import { formatBytes } from '../../domain/format.ts';
import { isOpen } from '../../domain/job/states.ts';
import type { Surface } from '../../domain/scan/map.ts';
import { JOB_REFRESH_MS, useResource } from '../lib/use-resource.ts';
import { Card, Empty } from '../ui/layout.tsx';
import { lazy } from '../ui/lazy.tsx';
import { Loaded } from '../ui/loaded.tsx';
import type { PlotProps } from './plot.tsx';

export const Plot = lazy(async () => (await import('./plot.tsx')).Plot);

export const spanOf = (values: number[]): [number, number] => [Math.min(...values), Math.max(...values)];

const unitFor = (bytes: number): [name: string, bytes: number] =>
  bytes >= 1e12 ? ['TB', 1e12] : bytes >= 1e9 ? ['GB', 1e9] : ['MB', 1e6];

type Limits = Pick<JobDetail, 'temperature_warn_c' | 'temperature_crit_c'>;

/** The scale has room for the drive's limits, and so shows how near it came to them. */
export function heatScale(
  { temperature_warn_c: warn, temperature_crit_c: critical }: Limits,
  [lowest, highest]: [number, number],
): Pick<PlotProps, 'y' | 'limits'> {
  return {
    y: { label: '°C', range: [Math.min(lowest, warn) - 5, Math.max(highest, critical) + 5] },
    limits: [
      { value: warn, label: `Warm ${warn} °C`, tone: 'warn' },
      { value: critical, label: `Pause ${critical} °C`, tone: 'bad' },
    ],
  };
}

function TemperaturePlot({ job, samples }: { job: JobDetail; samples: Sample[] }) {
  const [lowest, highest] = spanOf(samples.map(({ temperature_c }) => temperature_c));
  const note =
    samples.length > 0 && `Lowest ${lowest} °C, highest ${highest} °C${job.resume_job ? ' in this job' : ''}`;
  return (
    <Card title={job.kind === 'rescue' ? 'Temperature of the source' : 'Temperature over time'} note={note}>
      {samples.length < 2 ? (
        <Empty title="Too few readings to plot" />
      ) : (
        <Plot
          description={`Temperature over time. ${note}.`}
          points={samples.map(({ at, temperature_c }) => [Date.parse(at) / 1000, temperature_c])}
          x={{ label: 'Time' }}
          {...heatScale(job, [lowest, highest])}
        />
      )}
    </Card>
  );
}

export function Temperatures({ job }: { job: JobDetail }) {
  const samples = useResource<Sample[]>(`burnin/${job.id}/samples`, { refreshMs: isOpen(job.state) && JOB_REFRESH_MS });
  return <Loaded resource={samples}>{(loaded) => <TemperaturePlot job={job} samples={loaded} />}</Loaded>;
}

export function SpeedPlot({
  title,
  job,
  surface: { segments, peers },
}: {
  title: string;
  job: JobDetail;
  surface: Surface;
}) {
  const speeds = segments.flatMap(({ bytes_per_second }) => bytes_per_second ?? []);
  const [slowest, fastest] = spanOf(speeds);
  const peerSpeeds = new Map(peers.segments.map(({ offset, bytes_per_second }) => [offset, bytes_per_second]));
  const theirs = segments.map(({ offset }) => peerSpeeds.get(offset) ?? null);
  const theirLabel = theirs.some(Boolean) && `the median of ${peers.count} other scans of this model`;
  const [unit, unitBytes] = unitFor(job.size_bytes);
  const [speedUnit, speedBytes] = unitFor(fastest);
  const note =
    speeds.length > 0 &&
    `Slowest ${formatBytes(slowest)}/s, fastest ${formatBytes(fastest)}/s${theirLabel ? `. Dashed: ${theirLabel}` : ''}`;
  return (
    <Card title={title} note={note}>
      {speeds.length === 0 ? (
        <Empty title="No speed has been measured">Each segment adds a point once it has been read back.</Empty>
      ) : (
        <Plot
          description={`${title}. ${note}.`}
          points={segments.map(({ offset, length, bytes_per_second: speed }) => [
            (offset + length / 2) / unitBytes,
            speed === null ? null : speed / speedBytes,
          ])}
          x={{ label: `Position (${unit})`, range: [0, job.size_bytes / unitBytes] }}
          y={{ label: `${speedUnit}/s`, range: [0, (Math.max(fastest, ...theirs.map(Number)) * 1.15) / speedBytes] }}
          reference={
            theirLabel ? { label: 'Peers', values: theirs.map((speed) => speed && speed / speedBytes) } : undefined
          }
        />
      )}
    </Card>
  );
}
