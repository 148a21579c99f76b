import { useState } from 'preact/hooks';
import { Drawer } from '../drawer/drawer.tsx';
import type { Host } from '../hosts/hosts.ts';
import { groupBy } from '../lib/group-by.ts';
import { useLive, useNow } from '../lib/live.ts';
import { setQuery, useQuery } from '../lib/router.ts';
import { Setup } from '../setup/setup.tsx';
import { Button } from '../ui/button.tsx';
import { Empty, useTitle } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { DriveTable } from './drive-table.tsx';
import { forecast } from './forecast.ts';
import { groupByHost } from './host-groups.ts';
import { HostSection } from './host-section.tsx';
import { FailureBanner, Overview } from './overview.tsx';
import { SelectionBar, useSelection } from './selection.tsx';
import { matches } from './standing.ts';
import { Toolbar, withStanding } from './toolbar.tsx';
import './drives.css';

function NoDrives({ host }: { host: Host | undefined }) {
  if (!host) return <Empty title="No host is set">An admin can connect one.</Empty>;
  if (host.state === 'down') {
    return (
      <Empty title="No drives yet">
        They appear once the host answers. <Link href="/settings">Check the host's settings</Link>
      </Empty>
    );
  }
  if (!host.last_polled_at) return <Empty title={`Reading the drives of ${host.name}…`} />;
  return <Empty title={`${host.name} has no drives`}>A drive appears here within seconds of being plugged in.</Empty>;
}

const NoMatch = () => (
  <div class="table-frame">
    <Empty title="No drive matches">
      <Button onClick={() => setQuery({ show: '', q: '' })}>Show all drives</Button>
    </Empty>
  </div>
);

function Drives() {
  const { drives, status } = useLive();
  const shown = useQuery('show');
  const search = useQuery('q');
  const selection = useSelection();
  const now = useNow();
  const ends = forecast(drives, status.hosts, now);
  const groups = status.hosts.length > 1 ? groupByHost(drives, status.hosts) : null;
  const visible = withStanding(drives, shown, now).filter((drive) => matches(drive, search, groups !== null));
  useTitle('Drives');

  function tables() {
    const filtered = shown !== '' || search !== '';
    if (visible.length === 0 && (filtered || !groups)) return <NoMatch />;
    if (!groups) {
      return (
        <div class="table-frame">
          <DriveTable drives={visible} selection={selection} ends={ends} />
        </div>
      );
    }
    const visibleOn = groupBy(visible, ({ host_id }) => host_id);
    return groups
      .filter(({ id, host }) => visibleOn.has(id) || (host && !filtered))
      .map((group) => (
        <HostSection
          key={group.id}
          group={group}
          visible={visibleOn.get(group.id) ?? []}
          selection={selection}
          ends={ends}
          now={now}
        />
      ));
  }

  return (
    <div class="stack">
      <h1 class="visually-hidden">Drives</h1>
      {drives.length === 0 && !groups ? (
        <NoDrives host={status.hosts[0]} />
      ) : (
        <>
          <FailureBanner drives={drives} />
          <Overview drives={drives} groups={groups} ends={ends} />
          <Toolbar drives={drives} shown={shown} search={search} />
          {tables()}
          <SelectionBar drives={drives} visible={visible} selection={selection} />
        </>
      )}
      <Drawer />
    </div>
  );
}

export function DrivesPage() {
  const { status } = useLive();
  const [saved, setSaved] = useState(false);
  const firstRun = status.hosts.length === 0 && status.role === 'admin' && !saved;
  return firstRun ? <Setup onSaved={() => setSaved(true)} /> : <Drives />;
}
