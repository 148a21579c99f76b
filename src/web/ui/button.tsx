import type { ComponentChildren } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface Props {
  look?: 'primary' | 'danger' | 'quiet';
  compact?: boolean;
  icon?: IconName;
  /** The name, where the text alone doesn't say enough. */
  label?: string;
  submit?: boolean;
  /** Unlike `disabled`, it leaves the focus on the button. */
  busy?: boolean;
  disabled?: boolean;
  onClick?: () => void;
  children?: ComponentChildren;
}

export function Button({ look, compact, icon, label, submit, busy, disabled, onClick, children }: Props) {
  return (
    <button
      type={submit ? 'submit' : 'button'}
      class={['button', look, compact && 'compact', !children && 'square'].filter(Boolean).join(' ')}
      aria-label={label}
      title={label}
      aria-disabled={busy || undefined}
      disabled={disabled}
      onClick={(event) => (busy ? event.preventDefault() : onClick?.())}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
