import type { Drive } from '../../domain/drive/drive.ts';
import type { SelfTestType } from '../../domain/smart/report.ts';
import { HOST_LOOKS } from '../hosts/hosts.ts';
import { formatPercent, jobLook, NO_VALUE, STATE_LOOKS, selfTestTypeOf, waitsToTest } from '../lib/labels.ts';
import { Badge, Mark } from '../ui/status.tsx';

const HEALTH_LOOKS = {
  passed: { tone: 'good', icon: 'check', label: 'Good' },
  warning: { tone: 'warn', icon: 'warning', label: 'Warning' },
  failed: { tone: 'bad', icon: 'cross', label: 'Failing' },
  unknown: { tone: 'neutral', label: 'Unknown' },
} as const;

const TEMPERATURE_TONES = { ok: 'good', warm: 'warn', hot: 'bad' } as const;

export const Health = ({ drive }: { drive: Drive }) => <Mark {...HEALTH_LOOKS[drive.smart_health]} />;

/** Its host is not answering, so what is shown of the drive is how it last was. */
export const Staleness = ({ drive }: { drive: Drive }) => (drive.stale ? <Badge {...HOST_LOOKS.stale} /> : null);

export function Temperature({ drive: { present, asleep, temperature_c, temperature_state } }: { drive: Drive }) {
  if (present && asleep) return <span class="muted">Asleep</span>;
  if (!present || temperature_c === null) return <span class="muted">{NO_VALUE}</span>;
  const state = temperature_state ?? 'ok';
  return (
    <span class="temperature toned figures nowrap" data-tone={TEMPERATURE_TONES[state]}>
      {Math.round(temperature_c)} °C{state !== 'ok' && <span class="small"> {state}</span>}
    </span>
  );
}

export function Vitals({ drive }: { drive: Drive }) {
  return (
    <div class="cluster vitals">
      <Temperature drive={drive} />
      <span>
        <span class="muted">SMART</span> <Health drive={drive} />
      </span>
      <Staleness drive={drive} />
    </div>
  );
}

export function SelfTest({ drive, type }: { drive: Drive; type: SelfTestType }) {
  const job = drive.self_test_job;
  if (job && waitsToTest(job) && selfTestTypeOf(job) === type) return <Mark {...jobLook(job)} />;
  const test = drive[`${type}_test`];
  if (!test) return <span class="muted">{NO_VALUE}</span>;
  if (test.state === 'aborted') return <Mark tone="neutral" icon="dash" label="Aborted" />;
  const look = STATE_LOOKS[test.state];
  return <Mark {...look} label={test.state === 'running' && test.percent ? formatPercent(test.percent) : look.label} />;
}
