import type { Finding } from '../../domain/smart/finding.ts';
import { Notice } from '../ui/status.tsx';

export function Findings({ findings }: { findings: Finding[] }) {
  if (findings.length === 0) return null;
  return (
    <ul class="stack tight" aria-label="Findings">
      {findings.map(({ key, severity, reason, text }) => (
        <li key={key}>
          <Notice tone={severity === 'fail' ? 'bad' : 'warn'} title={reason && `${reason}.`}>
            {text}
          </Notice>
        </li>
      ))}
    </ul>
  );
}
