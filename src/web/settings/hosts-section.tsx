import type { HostReply } from '../../api/schemas/host.ts';
import { useFromLive, useIsAdmin } from '../lib/live.ts';
import { useResource } from '../lib/use-resource.ts';
import { AddHostLink } from '../setup/add-host.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { HostEntry } from './host-entry.tsx';
import { HOST_NOTE, HostForm } from './host-form.tsx';
import { Section } from './section.tsx';

const REFRESH_MS = 5000;

interface Props {
  /** The public half, which each host that uses it shows. */
  appKey: string | null;
  /** The host `default` is part of the app's settings. */
  onChanged: () => void;
}

/** A list of the hosts, or the form of the only one. */
export function HostsSection({ appKey, onChanged }: Props) {
  const admin = useIsAdmin();
  const states = useFromLive(({ status }) => status.hosts.map(({ id, state }) => `${id} ${state}`).join());
  const resource = useResource<HostReply[]>('hosts', { refreshMs: REFRESH_MS, revision: states + appKey });
  const hosts = resource.data?.filter(({ state }) => state !== 'not_set') ?? [];
  const only = hosts.length === 1 ? hosts[0] : undefined;
  const note = only ? HOST_NOTE : 'The machines that hold the drives. Each has its own login and its own queue.';
  function changed() {
    resource.reload();
    onChanged();
  }
  return (
    <Section title={only ? 'Host' : 'Hosts'} note={admin ? note : undefined}>
      <Loaded resource={resource}>
        {() =>
          only ? (
            <HostForm key={only.id} host={only} onChanged={changed} />
          ) : (
            <ul>
              {hosts.map((host) => (
                <HostEntry key={host.id} host={host} onChanged={changed} />
              ))}
            </ul>
          )
        }
      </Loaded>
      <AddHostLink />
    </Section>
  );
}
