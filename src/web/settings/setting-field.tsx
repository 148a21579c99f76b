import type { HostReply } from '../../api/schemas/host.ts';
import type { SettingsReply } from '../../api/schemas/settings.ts';
import { useSeveralHosts } from '../hosts/hosts.ts';
import { act } from '../lib/operator.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Field, TextField } from '../ui/field.tsx';
import { ask, tellIfRefused } from '../ui/prompt.tsx';
import { FIELDS, type FieldName } from './fields.ts';
import { KeyInput, PublicKey } from './key-input.tsx';

/** Undefined leaves the setting as it is. For a secret, the empty text removes it. */
export type Edit = string | boolean | undefined;

/** The app's settings, or one host's. */
export type Saved = SettingsReply | HostReply;

/** For a secret, whether it is set. */
export function savedValue(settings: Saved, name: string): unknown {
  const values: Record<string, unknown> = settings;
  return values[name] ?? values[`${name}_set`];
}

interface Props {
  name: FieldName;
  settings: Saved;
  edit: Edit;
  error: string | undefined;
  onEdit: (edit: Edit) => void;
  /** The app's settings have changed other than by this form's Save. */
  onChanged: () => void;
}

function generateKey(replace: boolean, severalHosts: boolean, done: () => void): void {
  const action = () => act('settings/generate-key', { replace }).then(done);
  if (!replace) {
    tellIfRefused('No key was made', action());
    return;
  }
  ask({
    title: 'Replace the saved key?',
    body: (
      <p>
        The app loses {severalHosts ? 'every host that uses it' : 'the host'}, and burn-ins wait, until you add the new
        public key there.
      </p>
    ),
    dismiss: 'Keep the key',
    confirm: { label: 'Replace it', look: 'danger', action },
  });
}

function SecretField({ name, settings, edit, error, onEdit, onChanged }: Props) {
  const { label, hint, wide, kind } = FIELDS[name];
  const isSet = savedValue(settings, name) === true;
  const removing = edit === '';
  const several = useSeveralHosts();
  // The key that can be generated is the app's, which other hosts rely on.
  const ofHost = 'id' in settings;
  const unset = ofHost && kind === 'key' ? "It uses the app's key. Paste one to give it its own" : undefined;
  const typed = {
    error,
    value: String(edit ?? ''),
    placeholder: removing ? 'Removed when you save' : isSet ? 'Saved. Enter another to replace it' : unset,
    onInput: (text: string) => onEdit(text || undefined),
  };
  const remove = isSet && (
    <Button
      look="quiet"
      compact
      label={`${removing ? 'Keep' : 'Remove'} ${label}`}
      onClick={() => onEdit(removing ? undefined : '')}
    >
      {removing ? 'Keep' : 'Remove'}
    </Button>
  );
  if (kind === 'secret') {
    return (
      <div class={wide ? 'secret-field wide' : 'secret-field'}>
        <TextField label={label} hint={hint} name={name} secret {...typed} />
        {remove}
      </div>
    );
  }
  return (
    <>
      <KeyInput {...typed}>
        {!ofHost && (
          <Button compact onClick={() => generateKey(isSet, several, onChanged)}>
            Generate a key
          </Button>
        )}
        {remove}
      </KeyInput>
      {settings.ssh_public_key && edit === undefined && (
        <PublicKey text={settings.ssh_public_key} user={ofHost || !several ? settings.ssh_user : 'the SSH user'} />
      )}
    </>
  );
}

export function SettingField(props: Props) {
  const { name, settings, edit, error, onEdit } = props;
  const { label, hint, wide, kind, choices } = FIELDS[name];
  if (kind === 'secret' || kind === 'key') return <SecretField {...props} />;

  const saved = savedValue(settings, name);
  const change = (value: string | boolean) => onEdit(String(value) === String(saved) ? undefined : value);
  const value = edit ?? saved;
  if (kind === 'switch') {
    return (
      <div class={wide ? 'wide' : undefined}>
        <Checkbox name={name} checked={value === true} onChange={change}>
          {label}
        </Checkbox>
        {error && <p class="field-error small">{error}</p>}
      </div>
    );
  }
  const shared = { label, hint, wide, error };
  if (!choices) {
    return (
      <TextField
        {...shared}
        name={name}
        inputMode={kind === 'number' ? 'decimal' : undefined}
        value={String(value)}
        onInput={change}
      />
    );
  }
  return (
    <Field {...shared}>
      {(control) => (
        <select
          {...control}
          class="input"
          name={name}
          value={String(value)}
          onChange={({ currentTarget }) => change(currentTarget.value)}
        >
          {Object.entries(choices).map(([choice, text]) => (
            <option key={choice} value={choice}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
