import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import { descriptionOf, inDeviceOrder, nameOf, standingOf } from '../drives/standing.ts';
import { useNamedHost } from '../hosts/hosts.ts';
import { useLive } from '../lib/live.ts';
import { Choice } from '../ui/field.tsx';
import { Badge } from '../ui/status.tsx';
import { isFailing, whyNoTarget } from './candidates.ts';

/** No drive's id has a slash at its start. */
export const IMAGE = '/image';

function Tags({ drive }: { drive: Drive }) {
  return (
    <>
      {drive.availability === 'has_data' && <Badge tone="warn" icon="info" label="Has data" />}{' '}
      {isFailing(drive) && <Badge tone="bad" icon="cross" label="Failing" />}{' '}
      {standingOf(drive) === 'passed' && <Badge tone="good" icon="check" label="Passed" />}
    </>
  );
}

interface Props {
  source: Drive;
  /** A drive's id, `IMAGE`, or nothing yet. */
  value: string;
  onChange: (value: string) => void;
}

export function TargetChoice({ source, value, onChange }: Props) {
  const host = useNamedHost(source.host_id);
  const others = inDeviceOrder(
    useLive().drives.filter(({ id, host_id, present }) => present && host_id === source.host_id && id !== source.id),
  );
  // The chosen one stays in its place when it stops fitting, and the warning says why.
  const offered = others.filter((drive) => drive.id === value || !whyNoTarget(drive, source));
  const unfit = others.filter((drive) => !offered.includes(drive));
  return (
    <div class="stack tight target-choice">
      <Choice
        legend="Copy it to"
        value={value}
        onChange={onChange}
        options={[
          {
            value: IMAGE,
            label: 'An image file',
            text: `A new file on ${host ?? 'the host'}. No drive is overwritten.`,
          },
          ...offered.map((drive) => ({
            value: drive.id,
            label: nameOf(drive),
            tag: <Tags drive={drive} />,
            text: descriptionOf(drive),
          })),
        ]}
      />
      {host && <p class="muted small">The target must be on {host}, as the source is.</p>}
      {offered.length === 0 && (
        <p class="muted small">No drive fits. Plug in one that is no smaller, and it appears here.</p>
      )}
      {unfit.length > 0 && (
        <details class="rescue-fold small">
          <summary class="muted">{counted(unfit.length, 'drive')} can't be the target</summary>
          <ul class="stack tight">
            {unfit.map((drive) => (
              <li key={drive.id}>
                <span class="mono">{nameOf(drive)}</span> <span class="muted">{whyNoTarget(drive, source)}</span>
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}
