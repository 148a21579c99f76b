import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import './layout.css';

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · drive-burnin`;
  }, [title]);
}

interface Props {
  title: string;
  note?: ComponentChildren;
  actions?: ComponentChildren;
  class?: string;
  children: ComponentChildren;
}

export function Page({ title, note, actions, class: name = '', children }: Props) {
  useTitle(title);
  return (
    <div class={`stack ${name}`}>
      <div class="heading">
        <div>
          <h1>{title}</h1>
          {note && <p class="muted">{note}</p>}
        </div>
        {actions && <div class="cluster">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

export function Card({ title, note, actions, class: name = '', children }: Props) {
  return (
    <section class={`card ${name}`} aria-label={title}>
      <div class="heading">
        <div>
          <h2>{title}</h2>
          {note && <p class="muted small">{note}</p>}
        </div>
        {actions && <div class="cluster">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p class="muted">{children}</p>}
    </div>
  );
}

export const Loading = () => (
  <p class="empty loading muted" role="status">
    Loading…
  </p>
);

export type Fact = [name: string, value: ComponentChildren];

/** Facts with no value are left out. */
export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** Text that keeps its columns and scrolls, by keyboard too. */
export function Output({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a scrolling region must take the focus to be read by keyboard
    <section class="output" aria-label={label} tabIndex={0}>
      <pre>{children}</pre>
    </section>
  );
}
