import type { Status } from '../../api/schemas/status.ts';
import { HOST_LOOKS, type Host, hostLook } from '../hosts/hosts.ts';
import { useCell } from '../lib/cell.ts';
import type { Tone } from '../lib/labels.ts';
import { useAway, useLatest } from '../lib/live.ts';
import { notificationsOn, setNotifications } from '../lib/notifications.ts';
import { Button } from '../ui/button.tsx';
import { Icon } from '../ui/icon.tsx';
import { Link } from '../ui/link.tsx';
import { tellIfRefused } from '../ui/prompt.tsx';
import { Badge } from '../ui/status.tsx';
import logo from './logo.svg';
import { SECTIONS } from './routes.tsx';

function ofOne({ state, stale, name }: Host): [Tone, string] {
  if (state === 'connecting') return ['warn', 'Connecting'];
  if (state === 'down') return ['bad', 'Host away'];
  return stale ? ['warn', 'Stale'] : ['good', name];
}

/** Names the hosts that have the gravest trouble. */
function ofSeveral(hosts: Host[]): [Tone, string] {
  for (const look of Object.values(HOST_LOOKS)) {
    const ids = hosts.filter((host) => hostLook(host) === look).map(({ id }) => id);
    if (ids.length > 0 && look !== HOST_LOOKS.up) return [look.tone, `${look.label}: ${ids.join(', ')}`];
  }
  return ['good', `${hosts.length} hosts`];
}

function connection({ hosts }: Status, away: boolean): [Tone, string] {
  if (away) return ['bad', 'Offline'];
  if (!hosts[0]) return ['neutral', 'No host'];
  return hosts.length === 1 ? ofOne(hosts[0]) : ofSeveral(hosts);
}

function NotificationToggle() {
  const on = useCell(notificationsOn);
  return (
    <button
      type="button"
      class="button quiet square bell"
      aria-label="Browser notifications"
      title={`Browser notifications are ${on ? 'on' : 'off'}`}
      aria-pressed={on}
      onClick={() => tellIfRefused('No notifications', setNotifications(!on))}
    >
      <Icon name="bell" />
    </button>
  );
}

function Session({ status }: { status: Status }) {
  const [tone, text] = connection(status, useAway());
  return (
    <div class="session">
      {status.demo && <Badge tone="busy" label="Demo" />}
      {status.role === 'readonly' && <Badge tone="neutral" label="Read-only" />}
      <span class="connection" data-tone={tone} title={text}>
        {text}
      </span>
      <NotificationToggle />
      {status.login_required && (
        <form method="post" action="/logout">
          <Button look="quiet" compact submit>
            Log out
          </Button>
        </form>
      )}
    </div>
  );
}

export function TopBar({ path }: { path: string }) {
  const status = useLatest()?.status;
  return (
    <header class="top-bar">
      <a class="skip-link button" href="#main">
        Skip to the content
      </a>
      <span class="brand">
        <img src={logo} alt="" width={26} height={26} />
        <span>
          <span class="brand-name">drive-burnin</span>{' '}
          <span class="version muted">{status && `v${status.version}`}</span>
        </span>
      </span>
      <nav aria-label="Pages">
        {SECTIONS.map((section) => (
          <Link key={section.path} href={section.path} current={section.path === path}>
            {section.label}
          </Link>
        ))}
      </nav>
      {status && <Session status={status} />}
    </header>
  );
}
