import type { ComponentChildren } from 'preact';
import { Notice } from '../ui/status.tsx';
import { type Saved, savedValue } from './setting-field.tsx';
import './settings.css';

export function Section({ title, note, children }: { title: string; note?: string; children: ComponentChildren }) {
  return (
    <section class="card settings-section" aria-label={title}>
      <div>
        <h2>{title}</h2>
        <p class="muted">{note}</p>
      </div>
      <div class="stack">{children}</div>
    </section>
  );
}

export function ReadOnly({ names, settings }: { names: string[]; settings: Saved }) {
  function textOf(name: string) {
    const value = savedValue(settings, name);
    const text = `${name}_set` in settings ? value && 'set, and hidden' : [value].flat().join(', ');
    return text ? String(text) : <span class="muted">not set</span>;
  }
  return (
    <dl class="read-only mono">
      {names.map((name) => (
        <div key={name}>
          <dt class="muted">{name.toUpperCase()}</dt>
          <dd>{textOf(name)}</dd>
        </div>
      ))}
    </dl>
  );
}

export const Warnings = ({ settings }: { settings: Saved }) => (
  <>
    {settings.warnings.map((warning) => (
      <Notice key={warning} tone="warn" role="status">
        {warning}
      </Notice>
    ))}
  </>
);
