import type { ComponentChildren } from 'preact';
import type { Tone } from '../lib/labels.ts';
import { Icon, type IconName } from './icon.tsx';
import './status.css';

interface Look {
  tone: Tone;
  icon?: IconName;
  label: string;
}

export function Badge({ tone, icon, label }: Look) {
  return (
    <span class="badge" data-tone={tone}>
      {icon && <Icon name={icon} />}
      {label}
    </span>
  );
}

/** Quieter than a badge: only the icon has colour, unless something is wrong. */
export function Mark({ tone, icon, label }: Look) {
  return (
    <span class="mark" data-tone={tone}>
      {icon && <Icon name={icon} />}
      {label}
    </span>
  );
}

export function ProgressBar({ percent, tone, label }: { percent: number; tone: Tone; label: string }) {
  return <progress class="progress" data-tone={tone} max={100} value={percent} aria-label={label} />;
}

const NOTICE_ICONS: Record<Tone, IconName> = {
  neutral: 'info',
  busy: 'info',
  good: 'check',
  partial: 'eye',
  warn: 'warning',
  bad: 'warning',
};

interface NoticeProps {
  tone: Tone;
  title?: ComponentChildren;
  role?: 'alert' | 'status';
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function Notice({ tone, title, role, action, children }: NoticeProps) {
  return (
    <div class="notice" data-tone={tone} role={role}>
      <Icon name={NOTICE_ICONS[tone]} />
      <div class="notice-text">
        {title && <strong>{title} </strong>}
        {children}
      </div>
      {action}
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | undefined }) {
  if (!error) return null;
  return (
    <Notice tone="bad" role="alert">
      {error.message}
    </Notice>
  );
}
