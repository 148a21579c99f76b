import { useFromLive } from '../lib/live.ts';
import { navigate } from '../lib/router.ts';
import { Icon } from '../ui/icon.tsx';
import { Page } from '../ui/layout.tsx';
import { Link } from '../ui/link.tsx';
import { Guide } from './guide.tsx';

export function AddHostLink() {
  const offered = useFromLive(({ status }) => status.role === 'admin' && !status.demo && status.hosts.length > 0);
  if (!offered) return null;
  return (
    <Link class="button quiet compact add-host" href="/settings?add=host">
      <Icon name="plus" /> Add a host
    </Link>
  );
}

export const AddHost = () => (
  <Page
    class="setup"
    title="Add a host"
    note="Another machine with drives to test. A drive keeps its history when it moves between hosts."
  >
    <Guide adding onSaved={() => navigate('/settings')} />
  </Page>
);
