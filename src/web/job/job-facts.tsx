import type { JobDetail } from '../../api/schemas/job.ts';
import { formatBytes, formatDuration, formatNumber } from '../../domain/format.ts';
import { onHost, useNamedHost } from '../hosts/hosts.ts';
import { METHODS, POLICY_LABELS } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { elapsed, formatWithZone, secondsBetween } from '../lib/time.ts';
import { type Fact, Facts } from '../ui/layout.tsx';

function scansOf({ stages }: JobDetail): string {
  const [first, ...more] = stages.flatMap(({ options }) => options.mode ?? []);
  if (!first) return 'None: nothing is written';
  return more.length === 0 ? METHODS[first] : `${more.length + 1} scans: ${[first, ...more].join(', ')}`;
}

/** Of the whole burn-in, as its verdict is. The time between its jobs is left out. */
function timesOf(job: JobDetail, now: number): Fact[] {
  const runs = [...job.earlier_jobs, job].flatMap(({ id, started_at, finished_at }) =>
    started_at ? { id, started_at, seconds: secondsBetween(started_at, finished_at ?? now) } : [],
  );
  const [first] = runs;
  const finished: Fact = ['Finished', job.finished_at && formatWithZone(job.finished_at)];
  if (!first) return [finished];
  const beganEarlier = first.id !== job.id;
  const total = formatDuration(runs.reduce((sum, { seconds }) => sum + seconds, 0));
  return [
    ['Started', `${formatWithZone(first.started_at)}${beganEarlier ? `, as job ${first.id}` : ''}`],
    finished,
    ['Duration', beganEarlier ? `${total} in all, ${elapsed(job, now) ?? 'none'} in this job` : total],
  ];
}

export function JobFacts({ job }: { job: JobDetail }) {
  const host = useNamedHost(job.host_id);
  return (
    <Facts
      facts={[
        ['Model', job.model],
        ['Serial', <span class="mono">{job.serial}</span>],
        ['Capacity', `${formatBytes(job.size_bytes)} (${formatNumber(job.size_bytes)} bytes)`],
        ['Firmware', job.smart_before?.firmware],
        ['WWN', job.wwn && <span class="mono">{job.wwn}</span>],
        [
          job.location ? 'Device and location' : 'Device',
          [onHost(job.devname, host), job.location].filter(Boolean).join(', '),
        ],
        ...timesOf(job, useNow()),
        ['Surface scan', scansOf(job)],
        ['Judged as', POLICY_LABELS[job.policy]],
        ['Operator', job.operator],
      ]}
    />
  );
}
