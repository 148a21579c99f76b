import type { HostReply } from '../../api/schemas/host.ts';
import { DEFAULT_HOST } from '../../domain/drive/host.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import { counted } from '../../domain/format.ts';
import { hostLook, hostPath } from '../hosts/hosts.ts';
import { send } from '../lib/api.ts';
import { useIsAdmin } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { setQuery, useQuery } from '../lib/router.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { ask } from '../ui/prompt.tsx';
import { Badge, ErrorNotice } from '../ui/status.tsx';
import { HostForm } from './host-form.tsx';
import { TestOutcome } from './settings-form.tsx';

function removeHost({ id, ssh_host }: HostReply, done: () => void): void {
  const action = () => act(hostPath(id), {}, 'DELETE').then(done);
  ask({
    title: `Remove host ${id}?`,
    body: (
      <>
        <p>
          The app stops connecting to {ssh_host}, and forgets its login{id === DEFAULT_HOST && " but for the app's key"}
          . Its jobs stay in History, and a failed drive stays failed.
        </p>
        <p>A drive that it shares with another host is no longer kept from being erased there.</p>
      </>
    ),
    dismiss: 'Keep the host',
    confirm: { label: 'Remove it', look: 'danger', action },
  });
}

function summaryOf({ ssh_user, ssh_host, ssh_port, drives, open_jobs, max_parallel_burnins }: HostReply): string {
  return [
    `${ssh_user}@${ssh_host}${ssh_port === 22 ? '' : `, port ${ssh_port}`}`,
    counted(drives, 'drive'),
    counted(open_jobs, 'open job'),
    `${max_parallel_burnins} at once`,
  ].join(' · ');
}

/** One host in the list. Which one has its settings open is in the address. */
export function HostEntry({ host, onChanged }: { host: HostReply; onChanged: () => void }) {
  const { id } = host;
  const admin = useIsAdmin();
  const open = useQuery('host') === id;
  const test = useAction(() => send<HostCheck>(`${hostPath(id)}/test`));
  const toggle = open ? 'Close' : admin ? 'Edit' : 'Show';
  return (
    <li class="stack host-entry" aria-label={`Host ${id}`}>
      <div class="heading">
        <div>
          <div class="cluster">
            <h3>{id}</h3>
            <Badge {...hostLook(host)} />
          </div>
          <p class="muted small figures">{summaryOf(host)}</p>
        </div>
        <div class="cluster">
          {admin && !open && (
            <Button look="quiet" compact label={`Test ${id}`} busy={test.busy} onClick={test.run}>
              {test.busy ? 'Testing…' : 'Test'}
            </Button>
          )}
          {admin && (
            <Button look="quiet" compact label={`Remove ${id}`} onClick={() => removeHost(host, onChanged)}>
              Remove
            </Button>
          )}
          <Button
            compact
            label={`${toggle} ${id}`}
            onClick={() => {
              test.clear();
              setQuery({ host: open ? '' : id });
            }}
          >
            {toggle}
          </Button>
        </div>
      </div>
      {host.error && (
        <p class="toned small" data-tone="bad">
          {host.error}
        </p>
      )}
      <ErrorNotice error={test.error} />
      {test.result && <TestOutcome result={test.result} success={`${id} is ready.`} />}
      {open && <HostForm host={host} onChanged={onChanged} />}
    </li>
  );
}
