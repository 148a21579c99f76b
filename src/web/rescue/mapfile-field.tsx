import { useRef } from 'preact/hooks';
import { messageOf } from '../../domain/format.ts';
import { MAX_MAPFILE_CHARACTERS } from '../../domain/rescue/limits.ts';
import { parseMapfileFor } from '../../domain/rescue/mapfile.ts';
import { Button } from '../ui/button.tsx';
import { Field, type FieldProps } from '../ui/field.tsx';

/** One with no text holds up the start: a rescue that went without it would clear the target, or read too much. */
export interface ChosenFile {
  text?: string;
  problem?: string;
}

async function read(file: File, sourceBytes: number, partial: boolean): Promise<ChosenFile> {
  if (file.size > MAX_MAPFILE_CHARACTERS)
    return { problem: `${file.name} is over the limit of ${MAX_MAPFILE_CHARACTERS / 2 ** 20} MiB for a mapfile.` };
  const text = await file.text();
  const parsed = parseMapfileFor(sourceBytes, text, partial);
  return 'problem' in parsed ? { problem: `${file.name}, ${parsed.problem}.` } : { text };
}

interface Props extends FieldProps {
  label: string;
  sourceBytes: number;
  /** It need not cover the whole drive. */
  partial?: boolean;
  value: ChosenFile | null;
  onChange: (value: ChosenFile | null) => void;
}

export function MapfileField({ label, hint, error, sourceBytes, partial = false, value, onChange }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const current = () => input.current?.files?.[0];
  async function choose() {
    const file = current();
    onChange(file ? {} : null);
    if (!file) return;
    const chosen = await read(file, sourceBytes, partial).catch((thrown) => ({ problem: messageOf(thrown) }));
    if (current() === file) onChange(chosen);
  }
  function remove() {
    if (input.current) input.current.value = '';
    input.current?.focus();
    onChange(null);
  }
  return (
    <Field label={label} hint={hint} error={value?.problem ?? error}>
      {(control) => (
        <div class="file-field">
          <input {...control} ref={input} type="file" onChange={choose} />
          {value && (
            <Button look="quiet" compact label={`Remove the ${label.toLowerCase()}`} onClick={remove}>
              Remove
            </Button>
          )}
        </div>
      )}
    </Field>
  );
}
