import type { Status } from '../../api/schemas/status.ts';
import { send } from '../lib/api.ts';
import { useAway, useLatest, useNow } from '../lib/live.ts';
import { formatNear, timeBetween } from '../lib/time.ts';
import { Button } from '../ui/button.tsx';
import { ask } from '../ui/prompt.tsx';
import { Notice } from '../ui/status.tsx';

function reviewHostKey(fingerprint: string): void {
  ask({
    title: 'Trust the new host key?',
    body: (
      <>
        <p>A reinstalled host has a new key, but so has a machine that poses as it. The host now shows:</p>
        <p class="output">{fingerprint}</p>
        <p>
          Compare that with <code>ssh-keygen -lf /etc/ssh/ssh_host_ed25519_key.pub</code>, run on the host's own
          console.
        </p>
      </>
    ),
    dismiss: 'Keep refusing it',
    confirm: { label: 'Trust this key', look: 'danger', action: () => send('settings', { ssh_host_key: fingerprint }) },
  });
}

function HostBanner({ status: { host, stale, role } }: { status: Status }) {
  const now = useNow();
  const changedKey = host.changed_host_key;
  if (changedKey) {
    const review = role === 'admin' && <Button onClick={() => reviewHostKey(changedKey)}>Review the key</Button>;
    return (
      <Notice tone="bad" role="alert" title="The host's key has changed." action={review}>
        {host.error}
      </Notice>
    );
  }
  if (host.state === 'down') {
    return (
      <Notice tone="bad" role="alert" title={`The host has been away since ${formatNear(host.since, now)}.`}>
        {host.error} <span class="muted">Burn-ins go on by themselves when it is back.</span>
      </Notice>
    );
  }
  if (!stale || !host.last_polled_at) return null;
  return (
    <Notice tone="warn" title="The data is stale.">
      The drives were last read {timeBetween(host.last_polled_at, now)} ago.
    </Notice>
  );
}

export function ConnectionBanner() {
  const status = useLatest()?.status;
  const away = useAway();
  const now = useNow();
  if (!away) return status ? <HostBanner status={status} /> : null;
  return (
    <Notice tone="bad" role="alert" title="The app doesn't answer.">
      {status && `This is how things stood at ${formatNear(status.time, now)}. `}
      The page reconnects by itself.
    </Notice>
  );
}
