import { formatBytes, formatDuration, formatNumber } from '../../domain/format.ts';
import type { Stats } from '../../domain/job/stats.ts';
import { MODE_LABELS, NO_VALUE } from '../lib/labels.ts';
import { Empty } from '../ui/layout.tsx';

/** Rounded down, so that one failure in a thousand is not 100%. */
export const formatRate = (rate: number | null): string =>
  rate === null ? NO_VALUE : `${Math.floor(rate * 10) / 10}%`;

/** The first column names the row, and the others are figures. */
function Figures({ columns, rows }: { columns: string[]; rows: string[][] }) {
  return (
    <table class="table flush">
      <thead>
        <tr>
          {columns.map((column, index) => (
            <th key={column} class={index > 0 ? 'number' : undefined}>
              {column}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...figures], row) => (
          <tr key={row}>
            <th scope="row" class="prose">
              {name}
            </th>
            {figures.map((figure, index) => (
              <td key={index} class="number">
                {figure}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function ByModel({ models }: { models: Stats['by_model'] }) {
  const judged = models.filter(({ pass_rate }) => pass_rate !== null);
  if (judged.length === 0) return <Empty title="No burn-in has a verdict yet" />;
  const rows = judged.map(({ model, passed, failed, pass_rate }) => [
    model || 'Unknown model',
    formatNumber(passed),
    formatNumber(failed),
    formatRate(pass_rate),
  ]);
  return <Figures columns={['Model', 'Passed', 'Failed', 'Pass rate']} rows={rows} />;
}

export function BySize({ sizes }: { sizes: Stats['duration_by_size'] }) {
  if (sizes.length === 0) return <Empty title="No burn-in has passed yet" />;
  const rows = sizes.map(({ size_bytes, surface_mode, count, mean_seconds, max_seconds }) => [
    `${formatBytes(size_bytes)}, ${surface_mode ? MODE_LABELS[surface_mode].toLowerCase() : 'read-only'}`,
    formatNumber(count),
    formatDuration(mean_seconds),
    formatDuration(max_seconds),
  ]);
  return <Figures columns={['Size and mode', 'Runs', 'Mean', 'Longest']} rows={rows} />;
}
