import { useState } from 'preact/hooks';
import { inPageOrder } from '../drives/host-groups.ts';
import { descriptionOf, nameOf } from '../drives/standing.ts';
import { namedHost } from '../hosts/hosts.ts';
import { useLive } from '../lib/live.ts';
import { Checkbox } from '../ui/field.tsx';

interface Props {
  /** Null for every drive. */
  ids: string[] | null;
  error: string | undefined;
  onChange: (ids: string[] | null) => void;
}

export function DriveChoice({ ids, error, onChange }: Props) {
  const { drives, byId, status } = useLive();
  // A drive of the schedule that is unplugged now stays on offer, and so in the schedule.
  const [initial] = useState(ids ?? []);
  const options = [
    ...inPageOrder(drives, status.hosts).map((drive) => ({
      id: drive.id,
      name: nameOf(drive),
      text: descriptionOf(drive, namedHost(status, drive.host_id)),
    })),
    ...[...new Set([...initial, ...(ids ?? [])])]
      .filter((id) => !byId.has(id))
      .map((id) => ({ id, name: id, text: 'Not connected' })),
  ];
  return (
    <fieldset class="stack tight drive-choice">
      <legend>Drives</legend>
      <Checkbox checked={ids === null} onChange={(every) => onChange(every ? null : initial)}>
        Every drive, present and future
      </Checkbox>
      {error && (
        <p class="field-error small" role="alert">
          {error}
        </p>
      )}
      {ids &&
        options.map(({ id, name, text }) => (
          <Checkbox
            key={id}
            checked={ids.includes(id)}
            onChange={(on) => onChange(on ? [...ids, id] : ids.filter((other) => other !== id))}
          >
            <span class="mono">{name}</span> <span class="muted small">{text}</span>
          </Checkbox>
        ))}
    </fieldset>
  );
}
