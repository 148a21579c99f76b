import { formatNumber } from '../../domain/format.ts';
import type { Policy } from '../../domain/job/job.ts';
import { COUNTERS } from '../../domain/smart/counters.ts';
import type { SmartReport } from '../../domain/smart/report.ts';
import { judgeSmart } from '../../domain/smart/verdict.ts';
import { NO_VALUE, type Tone } from '../lib/labels.ts';
import './smart.css';

interface Watched {
  label: string;
  read: (report: SmartReport) => string | null;
  /** The findings that colour it. Without any it is a plain reading, neither good nor bad. */
  findings?: string[];
  /** The one value that is good. Any other is at least a warning. */
  sound?: string;
}

const number = (value: number | null, unit = '') => (value === null ? null : formatNumber(value) + unit);

const WATCHED: Watched[] = [
  {
    label: 'Overall health',
    read: ({ health_passed }) => (health_passed === null ? null : health_passed ? 'Passed' : 'Failed'),
    findings: ['health', 'critical_warning', 'nvme_temperature'],
    sound: 'Passed',
  },
  ...COUNTERS.map(({ key, label, attribute, repeats }) => ({
    label: attribute ? `${label} (${attribute})` : label,
    read: (report: SmartReport) => number(report[key]),
    findings: repeats ? [key, repeats] : [key],
    sound: '0',
  })),
  {
    label: 'Uncorrectable reads in the error log',
    read: ({ error_log, extended_error_log }) => {
      const counts = [error_log, extended_error_log].flatMap((log) => log?.uncorrectable.length ?? []);
      return counts.length > 0 ? number(Math.max(...counts)) : null;
    },
    findings: ['error_log'],
  },
  { label: 'Wear', read: ({ wear_percent }) => number(wear_percent, '% used'), findings: ['wear'] },
  { label: 'Spare', read: ({ spare_percent }) => number(spare_percent, '% left'), findings: ['spare'] },
  { label: 'Helium', read: ({ helium_percent }) => number(helium_percent, '%'), findings: ['helium'] },
  { label: 'Power-on hours', read: ({ power_on_hours }) => number(power_on_hours) },
  { label: 'FARM hours', read: ({ farm_hours }) => number(farm_hours), findings: ['farm_hours'] },
];

interface Props {
  /** Adds a column, and growth since then counts. */
  before?: SmartReport | null;
  /** By the heading of their column. */
  readings: Record<string, SmartReport | null>;
  policy: Policy;
}

export function WatchedValues({ before, readings, policy }: Props) {
  const columns = Object.entries({ ...(before && { Before: before }), ...readings }).map(([title, values]) => ({
    title,
    values,
    found: values ? judgeSmart(values, { policy, baseline: before ?? undefined }) : [],
  }));
  const rows = WATCHED.filter(({ read }) => columns.some(({ values }) => values && read(values) !== null));
  if (rows.length === 0) return <p class="muted">The drive reports none of the watched values.</p>;

  return (
    <table class="table flush watched-values">
      <thead>
        <tr>
          <th>Value</th>
          {columns.map(({ title }) => (
            <th key={title} class="number">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ label, read, findings, sound }) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            {columns.map(({ title, values, found }) => {
              const text = values && read(values);
              const finding = text === sound ? undefined : found.find(({ key }) => findings?.includes(key));
              const good = sound === undefined ? !finding : text === sound;
              const tone: Tone = good ? 'good' : finding?.severity === 'fail' ? 'bad' : 'warn';
              const judged = text !== null && findings !== undefined;
              return (
                <td key={title} class="number" data-tone={judged ? tone : undefined} title={finding?.text}>
                  {text ?? NO_VALUE}
                </td>
              );
            })}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
