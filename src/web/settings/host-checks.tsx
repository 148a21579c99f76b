import type { HostCheck } from '../../domain/drive/host-status.ts';
import { Mark } from '../ui/status.tsx';
import './settings.css';

const LOOKS = {
  ok: { tone: 'good', icon: 'check' },
  warning: { tone: 'warn', icon: 'warning' },
  failed: { tone: 'bad', icon: 'cross' },
} as const;

export function HostChecks({ checks }: Pick<HostCheck, 'checks'>) {
  return (
    <ul class="host-checks" aria-label="Checks">
      {checks.map(({ name, state, text }) => (
        <li key={name}>
          <Mark {...LOOKS[state]} label={name} />
          <span>
            <span class="visually-hidden">{state}: </span>
            {text}
          </span>
        </li>
      ))}
    </ul>
  );
}
