import { HostBanners } from '../hosts/host-banners.tsx';
import { useAway, useLatest, useNow } from '../lib/live.ts';
import { formatNear } from '../lib/time.ts';
import { Notice } from '../ui/status.tsx';

/** With `hostId`, it leaves out the troubles of other hosts. */
export function ConnectionBanner({ hostId }: { hostId?: string }) {
  const status = useLatest()?.status;
  const away = useAway();
  const now = useNow();
  if (!away) return status ? <HostBanners status={status} only={hostId} /> : null;
  return (
    <Notice tone="bad" role="alert" title="The app doesn't answer.">
      {status && `This is how things stood at ${formatNear(status.time, now)}. `}
      The page reconnects by itself.
    </Notice>
  );
}
