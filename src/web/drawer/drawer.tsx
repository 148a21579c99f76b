import { useRef } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { formatBytes } from '../../domain/format.ts';
import { DriveActions } from '../drives/drive-actions.tsx';
import { Health, Staleness, Temperature } from '../drives/readings.tsx';
import { nameOf, placeOf } from '../drives/standing.ts';
import { onHost, useNamedHost, useSeveralHosts } from '../hosts/hosts.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { setQuery, useQuery, withQuery } from '../lib/router.ts';
import { ConnectionBanner } from '../shell/connection-banner.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Empty } from '../ui/layout.tsx';
import { lazy } from '../ui/lazy.tsx';
import { Link } from '../ui/link.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { BurnInTab } from './burn-in-tab.tsx';
import { hideDrive } from './drawer-address.ts';
import { EventsTab } from './events-tab.tsx';
import { SmartTab } from './smart-tab.tsx';
import './drawer.css';

const TerminalTab = lazy(async () => (await import('./terminal-tab.tsx')).TerminalTab);

const PANEL_ID = 'drive-panel';
const TABS = [
  { id: 'burn-in', label: 'Burn-In' },
  { id: 'smart', label: 'SMART' },
  { id: 'events', label: 'Events' },
  { id: 'terminal', label: 'Terminal' },
];

function DriveDrawer({ drive }: { drive: Drive }) {
  const admin = useIsAdmin();
  const host = useNamedHost(drive.host_id);
  const tabs = TABS.filter(({ id }) => admin || id !== 'terminal');
  const asked = useQuery('tab');
  const tab = tabs.some(({ id }) => id === asked) ? asked : 'burn-in';
  // Once opened, the shell lives on behind the other tabs.
  const hasShell = useRef(false);
  hasShell.current ||= tab === 'terminal';

  return (
    <Dialog
      kind="drawer"
      title={<span class="mono">{nameOf(drive)}</span>}
      note={[onHost(drive.devname, host), drive.model, formatBytes(drive.size_bytes), placeOf(drive)]
        .filter(Boolean)
        .join(' · ')}
      onClose={hideDrive}
    >
      <div class="drawer-summary cluster spread">
        <div class="cluster">
          <Temperature drive={drive} />
          <span>
            <span class="muted">SMART</span> <Health drive={drive} />
          </span>
          <Staleness drive={drive} />
        </div>
        {admin && <DriveActions drive={drive} spelledOut />}
      </div>
      <Tabs
        label="About this drive"
        tabs={tabs}
        current={tab}
        panelId={PANEL_ID}
        onChange={(id) => setQuery({ tab: id })}
      />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the panel scrolls, by keyboard too */}
      <div id={PANEL_ID} class="dialog-body stack" role="tabpanel" aria-labelledby={`${PANEL_ID}-${tab}`} tabIndex={0}>
        <ConnectionBanner hostId={drive.host_id} />
        {tab === 'burn-in' && <BurnInTab drive={drive} />}
        {tab === 'smart' && <SmartTab drive={drive} />}
        {tab === 'events' && <EventsTab drive={drive} />}
        {hasShell.current && (
          <div key="terminal" class="terminal-tab" hidden={tab !== 'terminal'}>
            <TerminalTab hostId={drive.host_id} />
          </div>
        )}
      </div>
    </Dialog>
  );
}

export function Drawer() {
  const id = useQuery('drive');
  const drive = useFromLive(({ byId }) => byId.get(id));
  const several = useSeveralHosts();
  if (id === '') return null;
  if (drive) return <DriveDrawer key={id} drive={drive} />;
  return (
    <Dialog title="No such drive" onClose={hideDrive}>
      <Empty title={`No drive ${id} is connected to ${several ? 'any' : 'the'} host.`}>
        <Link href={withQuery('/history', { serial: id })}>Look for it in History</Link>
      </Empty>
    </Dialog>
  );
}
