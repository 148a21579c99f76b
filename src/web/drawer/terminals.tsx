import { useMemo, useRef } from 'preact/hooks';
import { lazy } from '../ui/lazy.tsx';
import { Notice } from '../ui/status.tsx';

const TerminalTab = lazy(async () => (await import('./terminal-tab.tsx')).TerminalTab);

interface Props {
  driveId: string;
  /** Where the drive is now, if anywhere. */
  hostId: string | undefined;
  shown: boolean;
}

/** One shell for each host. Once opened, it lives on behind the other tabs and the other hosts' drives. */
export function Terminals({ driveId, hostId, shown }: Props) {
  // If the drive moves, what is being typed must not follow it to another machine.
  const pinned = useMemo((): { host?: string } => ({}), [driveId, shown]);
  if (shown) pinned.host ??= hostId;
  const current = pinned.host;
  const opened = useRef(new Set<string>()).current;
  if (current) opened.add(current);
  return (
    <>
      {current && hostId && hostId !== current && (
        <Notice tone="warn" role="status" title={`The drive has moved to host ${hostId}.`}>
          This shell is still on {current}.
        </Notice>
      )}
      {[...opened].map((id) => (
        <div key={id} class="terminal-tab" hidden={id !== current}>
          <TerminalTab hostId={id} />
        </div>
      ))}
    </>
  );
}
