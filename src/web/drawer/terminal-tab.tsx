import { useEffect, useRef, useState } from 'preact/hooks';
import { TERMINAL_CLOSE } from '../../api/schemas/constants.ts';
import { type Host, hostOf, useSeveralHosts } from '../hosts/hosts.ts';
import { useAway, useLive } from '../lib/live.ts';
import { Button } from '../ui/button.tsx';
import { Empty } from '../ui/layout.tsx';
import { Mark } from '../ui/status.tsx';
import { openShellSession, type ShellState } from './shell-session.ts';

const RETRY_MS = 3000;
// A host that is up and still gives no shell won't change its mind, and each try is in the audit log.
const MAX_RETRIES = 3;

function Shell({ host }: { host: Host }) {
  const named = useSeveralHosts();
  const away = useAway();
  const screen = useRef<HTMLDivElement>(null);
  const session = useRef<ReturnType<typeof openShellSession>>(null);
  const retries = useRef(0);
  const [state, setState] = useState<ShellState>({ name: 'connecting' });

  useEffect(() => {
    if (screen.current) session.current = openShellSession(screen.current, host.id, setState);
    return session.current?.close;
  }, []);

  const reachable = !away && host.state === 'up';
  const lost =
    state.name === 'closed' && state.code !== TERMINAL_CLOSE.shellEnded && state.code !== TERMINAL_CLOSE.tooMany;
  useEffect(() => {
    if (!reachable) retries.current = 0;
    if (!lost || !reachable || retries.current >= MAX_RETRIES) return;
    const timer = setTimeout(() => {
      retries.current++;
      session.current?.connect();
    }, RETRY_MS);
    return () => clearTimeout(timer);
  }, [lost, reachable, state]);

  function reconnect() {
    retries.current = 0;
    session.current?.connect();
    session.current?.focus();
  }

  return (
    <>
      <div class="cluster spread">
        <p role="status">
          {state.name === 'open' && (
            <Mark tone="good" icon="check" label={`Connected to ${named ? `${host.id} (${host.name})` : host.name}`} />
          )}
          {state.name === 'connecting' && <span class="muted">Connecting…</span>}
          {state.name === 'closed' && (
            <span class="toned" data-tone="warn">
              Disconnected. {state.reason || 'The connection was lost.'}
            </span>
          )}
        </p>
        <Button compact onClick={reconnect}>
          Reconnect
        </Button>
      </div>
      <div class="terminal-screen">
        <div ref={screen} />
      </div>
      <p class="muted small">
        A shell on {named ? `host ${host.id}` : 'the host'}, with no guard. Shift+Tab leaves it. It stays as you switch
        drives, and closing the drawer ends it.
      </p>
    </>
  );
}

export function TerminalTab({ hostId }: { hostId: string }) {
  const host = hostOf(useLive().status, hostId);
  return host ? <Shell host={host} /> : <Empty title={`Host ${hostId} was removed.`} />;
}
