import { useRef } from 'preact/hooks';
import type { DriveDetail } from '../../api/schemas/drive.ts';
import { canAccept } from '../../domain/smart/acceptance.ts';
import { countsInWords } from '../../domain/smart/counters.ts';
import { drivePath } from '../lib/api.ts';
import { useIsAdmin } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { formatDateTime } from '../lib/time.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/status.tsx';
import { Findings } from './findings.tsx';

/** What is wrong with a drive now, and what of that a person has accepted. */
export function StandingFindings({ drive, onChanged }: { drive: DriveDetail; onChanged: () => void }) {
  const admin = useIsAdmin();
  const box = useRef<HTMLDivElement>(null);
  const change = useAction(async (method: 'POST' | 'DELETE') => {
    await act(`${drivePath(drive.id)}/accept`, {}, method);
    // The button that was pressed is about to go.
    box.current?.focus();
    onChanged();
  });
  const { accepted } = drive;
  const findings = drive.smart?.findings ?? [];
  if (findings.length === 0 && !accepted) return null;

  const button = (text: string, method: 'POST' | 'DELETE') =>
    admin && (
      <Button compact busy={change.busy} onClick={() => change.run(method)}>
        {text}
      </Button>
    );
  return (
    <div ref={box} class="stack tight" tabIndex={-1}>
      <Findings findings={findings} />
      {admin && findings.some(canAccept) && (
        <div class="cluster">
          {button("Accept today's counts", 'POST')}
          <span class="muted small">They then warn only if they grow. No verdict changes.</span>
        </div>
      )}
      {accepted && (
        <Notice
          tone="neutral"
          role="status"
          title={`Accepted${accepted.operator && ` by ${accepted.operator}`} on ${formatDateTime(accepted.at)}:`}
          action={button('Undo', 'DELETE')}
        >
          {countsInWords(accepted.counters) || 'what the drive had logged by then'}.
        </Notice>
      )}
      <ErrorNotice error={change.error} />
    </div>
  );
}
