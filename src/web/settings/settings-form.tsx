import { useEffect, useRef, useState } from 'preact/hooks';
import type { TestResult } from '../../api/schemas/settings.ts';
import type { HostCheck } from '../../domain/drive/host-status.ts';
import { fieldError, send } from '../lib/api.ts';
import { operatorName } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { submitting } from '../ui/field.tsx';
import { ErrorNotice, Mark, Notice } from '../ui/status.tsx';
import { FIELDS, type FieldName } from './fields.ts';
import { HostChecks } from './host-checks.tsx';
import { type Edit, type Saved, SettingField } from './setting-field.tsx';

export interface Test {
  path: string;
  label: string;
  success: string;
}

type Edits = Partial<Record<FieldName, Edit>>;

function bodyOf(edits: Edits) {
  // A number that is left empty goes back to its default.
  const emptied = (name: string, edit: Edit) => edit === '' && FIELDS[name as FieldName].kind === 'number';
  const changes = Object.entries(edits).map(([name, edit]) => [name, emptied(name, edit) ? null : edit]);
  return { ...Object.fromEntries(changes), operator: operatorName() };
}

export function TestOutcome({ result, success }: { result: TestResult | HostCheck; success: string }) {
  const checks = 'checks' in result ? result.checks : [];
  return (
    <>
      <Notice tone={result.ok ? 'good' : 'bad'} role="status" title={result.ok ? success : 'The test failed.'}>
        {result.error}
      </Notice>
      {checks.length > 0 && <HostChecks checks={checks} />}
    </>
  );
}

interface Props {
  names: FieldName[];
  settings: Saved;
  test?: Test;
  /** Sends the changes, and has `settings` show them. */
  onSave: (changes: object) => Promise<unknown>;
  /** The settings have changed other than by Save. */
  onChanged: () => void;
}

export function SettingsForm({ names, settings, test, onSave, onChanged }: Props) {
  const form = useRef<HTMLFormElement>(null);
  const [edits, setEdits] = useState<Edits>({});
  const edited = Object.values(edits).some((edit) => edit !== undefined);
  const save = useAction(async () => {
    tried.clear();
    await onSave(bodyOf(edits));
    // What was typed while the request was under way is still to be saved.
    setEdits((now) =>
      Object.fromEntries(names.filter((name) => now[name] !== edits[name]).map((name) => [name, now[name]])),
    );
    return true;
  });
  const tried = useAction(async (path: string): Promise<TestResult | HostCheck> => {
    save.clear();
    return send(path, bodyOf(edits));
  });

  const error = save.error ?? tried.error;
  const refused = names.filter((name) => fieldError(error, name));
  useEffect(() => form.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus(), [error]);

  return (
    <form ref={form} class="stack" noValidate onSubmit={submitting(save.run)}>
      <div class="fields">
        {names.map((name) => (
          <SettingField
            key={name}
            name={name}
            settings={settings}
            edit={edits[name]}
            error={fieldError(error, name)}
            onEdit={(edit) => setEdits((old) => ({ ...old, [name]: edit }))}
            onChanged={onChanged}
          />
        ))}
      </div>
      {refused.length > 0 ? (
        <Notice tone="bad" role="alert">
          Nothing was {save.error ? 'saved' : 'tried'}. Check: {refused.map((name) => FIELDS[name].label).join(', ')}.
        </Notice>
      ) : (
        <ErrorNotice error={error} />
      )}
      {test && tried.result && <TestOutcome result={tried.result} success={test.success} />}
      <div class="cluster">
        <Button submit look="primary" busy={save.busy || !edited}>
          Save
        </Button>
        {test && (
          <Button busy={tried.busy} onClick={() => tried.run(test.path)}>
            {tried.busy ? 'Testing…' : test.label}
          </Button>
        )}
        <span role="status" class="muted">
          {edited ? 'Not saved yet' : save.result && <Mark tone="good" icon="check" label="Saved" />}
        </span>
      </div>
    </form>
  );
}
