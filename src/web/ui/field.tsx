import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import './field.css';

/** What ties a control to its label, hint and error. */
interface ControlProps {
  id: string;
  'aria-describedby': string;
  'aria-invalid': boolean;
}

export interface FieldProps {
  label: ComponentChildren;
  hint?: ComponentChildren;
  error?: string;
  wide?: boolean;
}

export function Field(props: FieldProps & { children: (control: ControlProps) => ComponentChildren }) {
  const { label, hint, error, wide, children } = props;
  const id = useId();
  return (
    <div class={wide ? 'field wide' : 'field'}>
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-note`, 'aria-invalid': Boolean(error) })}
      <div id={`${id}-note`} class="field-note">
        {error ? <span class="field-error">{error}</span> : hint}
      </div>
    </div>
  );
}

interface TextProps extends FieldProps {
  value: string;
  onInput: (value: string) => void;
  name?: string;
  secret?: boolean;
  mono?: boolean;
  rows?: number;
  placeholder?: string;
  maxLength?: number;
  inputMode?: 'decimal' | 'numeric';
  required?: boolean;
  readOnly?: boolean;
}

export function TextField({ label, hint, error, wide, onInput, secret, mono, rows, ...rest }: TextProps) {
  const shared = {
    ...rest,
    class: mono ? 'input mono' : 'input',
    autocomplete: secret ? 'new-password' : 'off',
    autocapitalize: 'off' as const,
    spellcheck: false,
    onInput: (event: { currentTarget: { value: string } }) => onInput(event.currentTarget.value),
  };
  return (
    <Field label={label} hint={hint} error={error} wide={wide}>
      {(control) => {
        if (rows) return <textarea {...control} {...shared} rows={rows} />;
        return secret ? <input {...control} {...shared} type="password" /> : <input {...control} {...shared} />;
      }}
    </Field>
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange: (checked: boolean) => void;
  name?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

export function Checkbox({ onChange, children, ...rest }: CheckboxProps) {
  return (
    <label class="checkbox">
      <input type="checkbox" {...rest} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>{children}</span>
    </label>
  );
}

interface ChoiceProps<Value> {
  legend: string;
  value: Value;
  onChange: (value: Value) => void;
  options: { value: Value; label: string; tag?: ComponentChildren; aside?: string; text?: string }[];
}

/** Radio buttons, each with room to say what it means. */
export function Choice<Value extends string>({ legend, value, onChange, options }: ChoiceProps<Value>) {
  const group = useId();
  return (
    <fieldset class="choice">
      <legend>{legend}</legend>
      <div>
        {options.map((option) => (
          <label key={option.value}>
            <input type="radio" name={group} checked={option.value === value} onChange={() => onChange(option.value)} />
            <span>
              <strong>{option.label}</strong> {option.tag}
            </span>{' '}
            <span class="muted small figures">{option.aside}</span>{' '}
            {option.text && <span class="choice-text muted small">{option.text}</span>}
          </label>
        ))}
      </div>
    </fieldset>
  );
}

/** A form's submit handler, without the page load. */
export const submitting = (submit: () => unknown) => (event: Event) => {
  event.preventDefault();
  submit();
};
