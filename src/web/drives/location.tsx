import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MAX_LOCATION_LENGTH } from '../../api/schemas/constants.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import { drivePath } from '../lib/api.ts';
import { act } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { nameOf } from './standing.ts';

/** A drive's own text. What is typed stays until the app has it, whatever updates come meanwhile. */
export function useDriveText(drive: Drive, field: 'location' | 'notes') {
  const [draft, setDraft] = useState<string | null>(null);
  const sent = useRef<string | null>(null);
  const saved = drive[field];
  const save = useAction(async () => {
    if (draft === null || draft.trim() === saved) return setDraft(null);
    if (draft === sent.current) return;
    sent.current = draft;
    await act(drivePath(drive.id), { [field]: draft.trim() }, 'PATCH').catch((error) => {
      sent.current = null;
      throw error;
    });
  });
  useLayoutEffect(() => setDraft((typed) => (typed === sent.current ? null : typed)), [saved]);
  const edit = (text: string | null) => {
    sent.current = null;
    setDraft(text);
    save.clear();
  };
  return { text: draft ?? saved, changed: draft !== null && draft.trim() !== saved, edit, save };
}

/** Reads as text and is always a field: Enter or leaving it saves, Escape takes the edit back. */
export function LocationInput({ drive }: { drive: Drive }) {
  const { text, edit, save } = useDriveText(drive, 'location');
  return (
    <>
      <input
        class="location-input"
        aria-label={`Location of ${nameOf(drive)}`}
        aria-invalid={Boolean(save.error)}
        placeholder={drive.enclosure_slot ?? 'Add location'}
        maxLength={MAX_LOCATION_LENGTH}
        enterkeyhint="done"
        value={text}
        onInput={({ currentTarget }) => edit(currentTarget.value)}
        onBlur={() => save.run()}
        onKeyDown={({ key }) => {
          if (key === 'Enter') save.run();
          if (key === 'Escape') edit(null);
        }}
      />
      {save.error && (
        <p class="field-error small" role="alert">
          The location was not saved. {save.error.message}
        </p>
      )}
    </>
  );
}
