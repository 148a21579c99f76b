import { formatNumber } from '../../domain/format.ts';
import type { Stats } from '../../domain/job/stats.ts';
import { STATE_LOOKS, type Tone } from '../lib/labels.ts';
import { Legend } from '../ui/legend.tsx';
import { ProgressBar } from '../ui/status.tsx';

export function Counts({ tone, rows }: { tone: Tone; rows: { label: string; count: number }[] }) {
  const most = Math.max(...rows.map(({ count }) => count));
  return (
    <ul class="counts">
      {rows.map(({ label, count }) => (
        <li key={label}>
          <span>{label}</span>
          <ProgressBar percent={(count / most) * 100} tone={tone} label={`${label}, against the most common`} />
          <strong class="figures">{formatNumber(count)}</strong>
        </li>
      ))}
    </ul>
  );
}

const ENDINGS = ['passed', 'failed', 'unknown', 'cancelled'] as const;
const dayFormat = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric', timeZone: 'UTC' });
const dayName = (date: string) => dayFormat.format(new Date(date));

export function DailyBars({ days }: { days: Stats['daily'] }) {
  const ended = (day: Stats['daily'][number]) => ENDINGS.reduce((sum, ending) => sum + day[ending], 0);
  const most = Math.max(1, ...days.flatMap((day) => [day.started, ended(day)]));
  const height = (count: number) => ({ height: `${(count / most) * 100}%` });
  const labelled = [days[0], days[Math.floor(days.length / 2)], days.at(-1)].flatMap((day) => day?.date ?? []);
  return (
    <div class="stack tight">
      <div class="daily muted small figures">
        <div class="daily-scale" aria-hidden="true">
          <span>{formatNumber(most)}</span>
          <span>0</span>
        </div>
        <div class="daily-bars">
          {days.map((day) => {
            const counts = ENDINGS.map((ending) => `${day[ending]} ${STATE_LOOKS[ending].label.toLowerCase()}`);
            const summary = `${dayName(day.date)}: ${day.started} started, ${counts.join(', ')}`;
            return (
              <div key={day.date} role="img" aria-label={summary} title={summary}>
                <div>
                  <span data-tone="busy" style={height(day.started)} />
                </div>
                <div>
                  {ENDINGS.map((ending) => (
                    <span key={ending} data-tone={STATE_LOOKS[ending].tone} style={height(day[ending])} />
                  ))}
                </div>
              </div>
            );
          })}
        </div>
        <div class="daily-dates" aria-hidden="true">
          {labelled.map((date, index) => (
            <span key={index}>{dayName(date)}</span>
          ))}
        </div>
      </div>
      <Legend entries={[{ label: 'Started', tone: 'busy' }, ...ENDINGS.map((ending) => STATE_LOOKS[ending])]} />
    </div>
  );
}
