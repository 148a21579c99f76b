import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import { namedHost, onHost } from '../hosts/hosts.ts';
import { showDrive } from '../lib/addresses.ts';
import { FAULT_LABELS } from '../lib/labels.ts';
import { useLive, useNow } from '../lib/live.ts';
import { formatNear, timeBetween } from '../lib/time.ts';
import { Notice } from '../ui/status.tsx';
import { type HostGroup, inPageOrder } from './host-groups.ts';
import { Rack } from './rack.tsx';
import { Shelf } from './shelf.tsx';
import { canBurnIn, nameOf, openBurnIn, placeOf, standingOf } from './standing.ts';

function Outlook({ drives, ends }: { drives: Drive[]; ends: Map<string, number> }) {
  const now = useNow();
  const jobs = drives.flatMap((drive) => openBurnIn(drive) ?? []);
  if (jobs.length === 0) {
    const ready = drives.filter((drive) => canBurnIn(drive) && standingOf(drive) === 'idle').length;
    const rescues = new Set(drives.flatMap(({ rescue_job }) => rescue_job?.id ?? [])).size;
    const otherwise = rescues > 0 ? counted(rescues, 'rescue') : 'Nothing to do';
    return (
      <div class="outlook">
        <p class="muted">No burn-in is running</p>
        <p class="outlook-figure">{ready > 0 ? `${counted(ready, 'drive')} ready` : otherwise}</p>
        {ready > 0 && <p class="muted">Start one, or select several</p>}
      </div>
    );
  }
  const last = Math.max(...ends.values());
  const held = jobs.some(({ state }) => state === 'paused' || state === 'interrupted');
  const counts = (['running', 'paused', 'interrupted', 'queued'] as const).flatMap((state) => {
    const count = jobs.filter((job) => job.state === state).length;
    return count > 0 ? `${count} ${state}` : [];
  });
  return (
    <div class="outlook figures">
      <p class="muted">All done in {held ? 'at least' : 'about'}</p>
      <p class="outlook-figure">
        {timeBetween(now, last)} <span>{formatNear(last, now)}</span>
      </p>
      <ul class="outlook-counts muted small">
        {counts.map((count) => (
          <li key={count}>{count}</li>
        ))}
      </ul>
    </div>
  );
}

interface Props {
  drives: Drive[];
  /** Null with one host. */
  groups: HostGroup[] | null;
  ends: Map<string, number>;
}

export function Overview({ drives, groups, ends }: Props) {
  return (
    <section class="card overview" aria-label="Overview">
      <Outlook drives={drives} ends={ends} />
      {groups ? <Rack groups={groups} /> : <Shelf drives={drives} />}
    </section>
  );
}

const NAMED_FAILURES = 6;

export function FailureBanner({ drives }: { drives: Drive[] }) {
  const { status } = useLive();
  const failed = inPageOrder(
    drives.filter((drive) => drive.present && standingOf(drive) === 'failed'),
    status.hosts,
  );
  if (failed.length === 0) return null;
  return (
    <Notice tone="bad" role="status" title={`${counted(failed.length, 'drive')} failed:`}>
      {failed.slice(0, NAMED_FAILURES).map((drive, index) => (
        <span key={drive.id}>
          {index > 0 && ', '}
          <button type="button" class="text-button mono" onClick={() => showDrive(drive.id)}>
            {nameOf(drive)}
          </button>{' '}
          <span class="muted">
            (
            {[
              onHost(placeOf(drive) || drive.devname, namedHost(status, drive.host_id)),
              FAULT_LABELS[drive.job?.failure_reason ?? ''],
            ]
              .filter(Boolean)
              .join(', ')}
            )
          </span>
        </span>
      ))}
      {failed.length > NAMED_FAILURES && ` and ${failed.length - NAMED_FAILURES} more`}
    </Notice>
  );
}
