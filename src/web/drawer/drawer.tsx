import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { DriveActions } from '../drives/drive-actions.tsx';
import { Locate } from '../drives/locate.tsx';
import { Vitals } from '../drives/readings.tsx';
import { descriptionOf, nameOf } from '../drives/standing.ts';
import { namedHost, useSeveralHosts } from '../hosts/hosts.ts';
import { drivePageHref, hideDrive } from '../lib/addresses.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { setQuery, useQuery } from '../lib/router.ts';
import { ConnectionBanner } from '../shell/connection-banner.tsx';
import { Empty } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { SidePanel } from '../ui/side-panel.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { BurnInTab } from './burn-in-tab.tsx';
import { EventsTab } from './events-tab.tsx';
import { SmartTab } from './smart-tab.tsx';
import { Terminals } from './terminals.tsx';
import './drawer.css';

const PANEL_ID = 'drive-panel';
const TABS = [
  { id: 'burn-in', label: 'Burn-in' },
  { id: 'smart', label: 'SMART' },
  { id: 'events', label: 'Events' },
  { id: 'terminal', label: 'Terminal' },
];

function Summary({ drive }: { drive: Drive }) {
  const admin = useIsAdmin();
  return (
    <div class="drawer-summary stack tight">
      <div class="cluster spread">
        <Vitals drive={drive} />
        {admin && <DriveActions drive={drive} spelledOut />}
      </div>
      <div class="cluster spread">
        <Link href={drivePageHref(drive.id)}>History of this drive</Link>
        <Locate drive={drive} />
      </div>
    </div>
  );
}

function Contents({ drive, tab }: { drive: Drive; tab: string }) {
  return (
    <>
      <ConnectionBanner hostId={drive.host_id} />
      {tab === 'burn-in' && <BurnInTab drive={drive} />}
      {tab === 'smart' && <SmartTab drive={drive} />}
      {tab === 'events' && <EventsTab drive={drive} />}
    </>
  );
}

function NoSuchDrive({ id }: { id: string }) {
  const several = useSeveralHosts();
  return (
    <Empty title={`No drive ${id} is connected to ${several ? 'any' : 'the'} host.`}>
      <Link href={drivePageHref(id)}>Look for its history</Link>
    </Empty>
  );
}

/** It stays as the drive changes or is pulled, and so do its shells. All else is keyed by the drive. */
function OpenDrawer({ id }: { id: string }) {
  const drive = useFromLive(({ byId }) => byId.get(id));
  const host = useFromLive(({ status }) => drive && namedHost(status, drive.host_id));
  const admin = useIsAdmin();
  const tabs = TABS.filter((each) => admin || each.id !== 'terminal');
  const asked = useQuery('tab');
  const tab = tabs.some((each) => each.id === asked) ? asked : 'burn-in';
  const panel = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => panel.current?.scrollTo(0, 0), [id, tab]);

  return (
    <SidePanel
      subject={id}
      title={drive ? <span class="mono">{nameOf(drive)}</span> : 'No such drive'}
      note={drive && descriptionOf(drive, host)}
      onClose={hideDrive}
    >
      {drive && <Summary key={id} drive={drive} />}
      <Tabs
        label="About this drive"
        tabs={tabs}
        current={tab}
        panelId={PANEL_ID}
        onChange={(next) => setQuery({ tab: next })}
      />
      <div
        ref={panel}
        id={PANEL_ID}
        class="dialog-body stack"
        role="tabpanel"
        aria-labelledby={`${PANEL_ID}-${tab}`}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the panel scrolls, by keyboard too
        tabIndex={0}
      >
        {drive ? <Contents key={id} drive={drive} tab={tab} /> : <NoSuchDrive id={id} />}
        <Terminals driveId={id} hostId={drive?.host_id} shown={tab === 'terminal'} />
      </div>
    </SidePanel>
  );
}

export function Drawer() {
  const id = useQuery('drive');
  return id === '' ? null : <OpenDrawer id={id} />;
}
