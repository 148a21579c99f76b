import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import { hostLook } from '../hosts/hosts.ts';
import { groupBy } from '../lib/group-by.ts';
import { withQuery } from '../lib/router.ts';
import { formatNear } from '../lib/time.ts';
import { Link } from '../ui/link.tsx';
import { Badge } from '../ui/status.tsx';
import { DriveTable } from './drive-table.tsx';
import { anchorOf, type HostGroup } from './host-groups.ts';
import type { Selection } from './selection.tsx';
import { isRemoved, openJob, standingOf } from './standing.ts';
import './host-section.css';

const COUNTED = ['running', 'paused', 'interrupted', 'queued', 'failed', 'passed'];

function countedAs(drive: Drive): string {
  const standing = standingOf(drive);
  return standing === 'failed' ? standing : (openJob(drive)?.state ?? standing);
}

function countsOf({ drives, shared }: HostGroup, now: number): string {
  const listed = drives.filter((drive) => !isRemoved(drive, now));
  const states = groupBy(listed, countedAs);
  return [
    counted(listed.length, 'drive'),
    ...COUNTED.filter((state) => states.has(state)).map((state) => `${states.get(state)?.length} ${state}`),
    ...(shared > 0 ? [`${shared} shared, listed under another host`] : []),
  ].join(' · ');
}

function NoDrives({ group: { id, host, shared } }: { group: HostGroup }) {
  if (host?.state === 'down') {
    return (
      <>
        Its drives appear once it answers. <Link href={withQuery('/settings', { host: id })}>Check its settings</Link>
      </>
    );
  }
  if (!host?.last_polled_at) return <>Reading its drives…</>;
  return <>It has no {shared > 0 && 'other '}drives. One appears here within seconds of being plugged in.</>;
}

interface Props {
  group: HostGroup;
  /** Those of its drives that the filter and the search leave. */
  visible: Drive[];
  selection: Selection;
  ends: Map<string, number>;
  now: number;
}

export function HostSection({ group, visible, selection, ends, now }: Props) {
  const { id, host } = group;
  return (
    <section id={anchorOf(id)} class="host-section" aria-label={`Host ${id}`}>
      <div class="host-heading">
        <h2>{id}</h2>
        <span class="muted">{host?.name}</span>
        {host ? <Badge {...hostLook(host)} /> : <Badge tone="neutral" icon="dash" label="Removed" />}
        {host?.stale && host.last_polled_at && (
          <span class="muted small">Last read {formatNear(host.last_polled_at, now)}</span>
        )}
        <span class="host-counts muted small figures">{countsOf(group, now)}</span>
      </div>
      {visible.length > 0 ? (
        <div class="table-frame" style={{ '--rows': visible.length }}>
          <DriveTable drives={visible} hostId={id} selection={selection} ends={ends} />
        </div>
      ) : (
        <p class="card muted">
          <span>
            <NoDrives group={group} />
          </span>
        </p>
      )}
    </section>
  );
}
