import type { Tone } from '../lib/labels.ts';
import './legend.css';

export function Legend({ entries }: { entries: readonly { label: string; tone: Tone }[] }) {
  return (
    <ul class="legend muted small">
      {entries.map(({ label, tone }) => (
        <li key={label} data-tone={tone}>
          {label}
        </li>
      ))}
    </ul>
  );
}
