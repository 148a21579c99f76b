import { formatNumber } from '../../domain/format.ts';
import { COUNTERS } from '../../domain/smart/counters.ts';
import type { SmartReport } from '../../domain/smart/report.ts';

export interface Watched {
  label: string;
  read: (report: SmartReport) => string | null;
  /** The findings that colour it. Without any it is a plain reading, neither good nor bad. */
  findings?: string[];
  /** The one value that is good. Any other is at least a warning. */
  sound?: string;
}

const number = (value: number | null, unit = '') => (value === null ? null : formatNumber(value) + unit);

export const WATCHED: Watched[] = [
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
