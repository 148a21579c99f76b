import type { ComponentType } from 'preact';
import { AuditPage } from '../audit/audit-page.tsx';
import { DrivePage } from '../drive-page/drive-page.tsx';
import { DrivesPage } from '../drives/drives-page.tsx';
import { HistoryPage } from '../history/history-page.tsx';
import { InspectPage } from '../inspect/inspect-page.tsx';
import { JobPage } from '../job/job-page.tsx';
import { SettingsPage } from '../settings/settings-page.tsx';
import { StatsPage } from '../stats/stats-page.tsx';
import { Empty, Page } from '../ui/layout.tsx';
import { lazy } from '../ui/lazy.tsx';
import { Link } from '../ui/link.tsx';

export const SECTIONS: { path: string; label: string; View: ComponentType }[] = [
  { path: '/', label: 'Drives', View: DrivesPage },
  { path: '/history', label: 'History', View: HistoryPage },
  { path: '/stats', label: 'Stats', View: StatsPage },
  { path: '/inspect', label: 'Inspect', View: InspectPage },
  { path: '/audit', label: 'Audit', View: AuditPage },
  { path: '/settings', label: 'Settings', View: SettingsPage },
  { path: '/api', label: 'API', View: lazy(async () => (await import('../api-viewer/api-page.tsx')).ApiPage) },
];

export function Route({ path }: { path: string }) {
  const section = SECTIONS.find((each) => each.path === path);
  if (section) return <section.View />;
  // A job's page is its printable report too.
  const jobId = (/^\/jobs\/(\d+)$/.exec(path) ?? /^\/history\/(\d+)\/print$/.exec(path))?.[1];
  if (jobId) return <JobPage key={jobId} id={Number(jobId)} />;
  const driveId = /^\/drives\/([^/]+)$/.exec(path)?.[1];
  if (driveId) return <DrivePage id={decodeURIComponent(driveId)} />;
  return (
    <Page title="Not found">
      <Empty title="There is no page at this address.">
        <Link href="/">Go to the drives</Link>
      </Empty>
    </Page>
  );
}
