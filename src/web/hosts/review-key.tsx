import { act } from '../lib/operator.ts';
import { ask } from '../ui/prompt.tsx';
import { hostPath } from './hosts.ts';

export function reviewHostKey(id: string, fingerprint: string, named: boolean): void {
  const action = () => act(hostPath(id), { ssh_host_key: fingerprint }, 'PATCH');
  ask({
    title: named ? `Trust the new host key of ${id}?` : 'Trust the new host key?',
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
    confirm: { label: 'Trust this key', look: 'danger', action },
  });
}
