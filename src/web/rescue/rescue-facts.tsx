import type { JobDetail } from '../../api/schemas/job.ts';
import { formatBytes } from '../../domain/format.ts';
import { PHASES, type PhaseName } from '../../domain/rescue/phases.ts';
import { exactBytes } from '../../domain/rescue/words.ts';
import { descriptionOf, driveNameOf, nameOf } from '../drives/standing.ts';
import { onHost, useNamedHost } from '../hosts/hosts.ts';
import { drivePageHref } from '../lib/addresses.ts';
import { useFromLive, useNow } from '../lib/live.ts';
import { elapsed, formatWithZone } from '../lib/time.ts';
import { Facts } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { RoleBadge } from './rescue-progress.tsx';

function TargetDrive({ id, host }: { id: string; host: string | null }) {
  const drive = useFromLive(({ byId }) => byId.get(id));
  return (
    <>
      <Link class="mono" href={drivePageHref(id)}>
        {drive ? nameOf(drive) : id}
      </Link>
      <p class="muted small">{drive?.present ? descriptionOf(drive, host) : 'Not connected'}</p>
    </>
  );
}

export function RescueFacts({ job, phase }: { job: JobDetail; phase: PhaseName | undefined }) {
  const host = useNamedHost(job.host_id);
  const now = useNow();
  const stands = job.started_at !== null && job.state !== 'running' && job.state !== 'completed';
  // Names change at a reboot, and an old one may be the target's by now.
  const devname = useFromLive(({ byId }) => (byId.get(job.drive_id)?.present ? byId.get(job.drive_id)?.devname : null));
  const source = [
    devname ? onHost(devname, host) : 'Not connected',
    job.model,
    formatBytes(job.size_bytes),
    job.location,
  ];
  return (
    <section class="card rescue-facts" aria-label="Source and target">
      <dl class="rescue-drives">
        <div>
          <dt>
            <RoleBadge part="Source" />
          </dt>
          <dd>
            <Link class="mono" href={drivePageHref(job.drive_id)}>
              {driveNameOf(job)}
            </Link>
            <p class="muted small">{source.filter(Boolean).join(' · ')}</p>
          </dd>
        </div>
        <div>
          <dt>
            <RoleBadge part={job.target_id === null ? 'Image' : 'Target'} />
          </dt>
          <dd>
            {job.target_id === null ? (
              <>
                <span class="mono">{job.image_path}</span>
                {host && <p class="muted small">On {host}</p>}
              </>
            ) : (
              <TargetDrive id={job.target_id} host={host} />
            )}
          </dd>
        </div>
      </dl>
      <Facts
        facts={[
          ['Safe', exactBytes(job.rescued_bytes ?? 0)],
          [job.state === 'completed' ? 'Lost' : 'Unread', exactBytes(job.unread_bytes ?? 0)],
          // A running job names its own, which is newer than the map's.
          ['Last phase', phase && stands && PHASES[phase].title],
          ['Started', job.started_at && formatWithZone(job.started_at)],
          ['Duration', elapsed(job, now)],
          ['Operator', job.operator],
        ]}
      />
    </section>
  );
}
