import { useState } from 'preact/hooks';
import type { Status } from '../../api/schemas/status.ts';
import { Drawer } from '../drawer/drawer.tsx';
import { useLive, useNow } from '../lib/live.ts';
import { setQuery, useQuery } from '../lib/router.ts';
import { Setup } from '../setup/setup.tsx';
import { PlannedContinuation } from '../start/continue-dialog.tsx';
import { PlannedBurnIn } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { Empty, useTitle } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { DriveTable } from './drive-table.tsx';
import { forecast } from './forecast.ts';
import { FailureBanner, Overview } from './overview.tsx';
import { SelectionBar, useSelection } from './selection.tsx';
import { inDeviceOrder, matches } from './standing.ts';
import { Toolbar, withStanding } from './toolbar.tsx';
import './drives.css';

function NoDrives({ status: { host, host_name } }: { status: Status }) {
  if (host.state === 'not_set') return <Empty title="No host is set">An admin can connect one.</Empty>;
  if (host.state === 'down') {
    return (
      <Empty title="No drives yet">
        They appear once the host answers. <Link href="/settings">Check the host's settings</Link>
      </Empty>
    );
  }
  if (!host.last_polled_at) return <Empty title={`Reading the drives of ${host_name}…`} />;
  return <Empty title={`${host_name} has no drives`}>A drive appears here within seconds of being plugged in.</Empty>;
}

function Drives() {
  const { drives: unordered, status } = useLive();
  const drives = inDeviceOrder(unordered);
  const shown = useQuery('show');
  const search = useQuery('q');
  const selection = useSelection();
  const now = useNow();
  const ends = forecast(drives, status.max_parallel_burnins, now);
  const visible = withStanding(drives, shown, now).filter((drive) => matches(drive, search));
  useTitle('Drives');

  return (
    <div class="stack">
      <h1 class="visually-hidden">Drives</h1>
      {drives.length === 0 ? (
        <NoDrives status={status} />
      ) : (
        <>
          <FailureBanner drives={drives} />
          <Overview drives={drives} ends={ends} />
          <Toolbar drives={drives} shown={shown} search={search} />
          <div class="table-frame">
            {visible.length > 0 ? (
              <DriveTable drives={visible} selection={selection} ends={ends} />
            ) : (
              <Empty title="No drive matches">
                <Button onClick={() => setQuery({ show: '', q: '' })}>Show all drives</Button>
              </Empty>
            )}
          </div>
          <SelectionBar drives={drives} selection={selection} />
        </>
      )}
      <Drawer />
      <PlannedBurnIn />
      <PlannedContinuation />
    </div>
  );
}

export function DrivesPage() {
  const { status } = useLive();
  const [saved, setSaved] = useState(false);
  const firstRun = status.host.state === 'not_set' && status.role === 'admin' && !saved;
  return firstRun ? <Setup onSaved={() => setSaved(true)} /> : <Drives />;
}
