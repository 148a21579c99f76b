import type { JobDetail } from '../../api/schemas/job.ts';
import { formatBytes, formatNumber } from '../../domain/format.ts';
import { POLICY_LABELS, scansSurface } from '../lib/labels.ts';
import { useNow } from '../lib/live.ts';
import { elapsed, formatWithZone } from '../lib/time.ts';
import { Facts } from '../ui/layout.tsx';

const METHODS = { thorough: 'Thorough: badblocks, 4 patterns', fast: 'Fast: fio, one write, one read' };

export function JobFacts({ job }: { job: JobDetail }) {
  return (
    <Facts
      facts={[
        ['Model', job.model],
        ['Serial', <span class="mono">{job.serial}</span>],
        ['Capacity', `${formatBytes(job.size_bytes)} (${formatNumber(job.size_bytes)} bytes)`],
        ['Firmware', job.smart_before?.firmware],
        ['WWN', job.wwn && <span class="mono">{job.wwn}</span>],
        ['Device and location', [job.devname, job.location].filter(Boolean).join(', ')],
        ['Started', job.started_at && formatWithZone(job.started_at)],
        ['Finished', job.finished_at && formatWithZone(job.finished_at)],
        ['Duration', elapsed(job, useNow())],
        ['Surface scan', scansSurface(job) ? METHODS[job.surface_mode] : 'None'],
        ['Judged as', POLICY_LABELS[job.policy]],
        ['Operator', job.operator],
      ]}
    />
  );
}
