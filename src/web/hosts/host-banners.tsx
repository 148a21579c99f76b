import type { Status } from '../../api/schemas/status.ts';
import { useNow } from '../lib/live.ts';
import { formatNear, timeBetween } from '../lib/time.ts';
import { Button } from '../ui/button.tsx';
import { Link } from '../ui/link.tsx';
import { Notice } from '../ui/status.tsx';
import { HOST_LOOKS, type Host, hostLook } from './hosts.ts';
import { reviewHostKey } from './review-key.tsx';

// More hosts than this with one trouble share a banner, so that a rack's power cut leaves room for the page.
const MAX_BANNERS = 2;

interface Props {
  host: Host;
  named: boolean;
}

function KeyChanged({ host: { id, error, changed_host_key: key }, named, admin }: Props & { admin: boolean }) {
  const review = admin && key && (
    <Button label={named ? `Review the key of ${id}` : undefined} onClick={() => reviewHostKey(id, key, named)}>
      Review the key
    </Button>
  );
  const title = named ? `The key of host ${id} has changed.` : "The host's key has changed.";
  return (
    <Notice tone="bad" role="alert" title={title} action={review}>
      {error}
    </Notice>
  );
}

function Away({ host: { id, since, error }, named }: Props) {
  const title = `${named ? `Host ${id}` : 'The host'} has been away since ${formatNear(since, useNow())}.`;
  return (
    <Notice tone="bad" role="alert" title={title}>
      {error} <span class="muted">{named ? 'Its burn-ins' : 'Burn-ins'} go on by themselves when it is back.</span>
    </Notice>
  );
}

function Stale({ host: { id, last_polled_at }, named }: Props) {
  const now = useNow();
  return (
    <Notice tone="warn" title={named ? `The data of host ${id} is stale.` : 'The data is stale.'}>
      The drives were last read {timeBetween(last_polled_at ?? now, now)} ago.
    </Notice>
  );
}

const idsOf = (hosts: Host[]) => hosts.map(({ id }) => id).join(', ');

/** What is wrong with the hosts, or with the one that is named `only`. */
export function HostBanners({ status, only }: { status: Status; only?: string }) {
  const named = status.hosts.length > 1;
  const hosts = status.hosts.filter(({ id }) => only === undefined || id === only);
  const refused = hosts.filter((host) => hostLook(host) === HOST_LOOKS.refused);
  const away = hosts.filter((host) => hostLook(host) === HOST_LOOKS.down);
  const stale = hosts.filter((host) => host.stale && host.last_polled_at && hostLook(host).tone === 'warn');
  return (
    <>
      {refused.map((host) => (
        <KeyChanged key={host.id} host={host} named={named} admin={status.role === 'admin'} />
      ))}
      {away.length > MAX_BANNERS ? (
        <Notice tone="bad" role="alert" title={`${away.length} hosts are away:`}>
          {idsOf(away)}. <Link href="/settings">Settings</Link> says why.{' '}
          <span class="muted">Their burn-ins go on by themselves when they are back.</span>
        </Notice>
      ) : (
        away.map((host) => <Away key={host.id} host={host} named={named} />)
      )}
      {stale.length > MAX_BANNERS ? (
        <Notice tone="warn" title={`The data of ${stale.length} hosts is stale:`}>
          {idsOf(stale)}.
        </Notice>
      ) : (
        stale.map((host) => <Stale key={host.id} host={host} named={named} />)
      )}
    </>
  );
}
