import { useLive } from '../lib/live.ts';
import { FilterSelect } from '../ui/filter-select.tsx';

/** Nothing with one host, unless a link has set the filter. A removed host still has its history. */
export function HostFilter({ value, onChange }: { value: string; onChange: (id: string) => void }) {
  const ids = useLive().status.hosts.map(({ id }) => id);
  if (ids.length < 2 && value === '') return null;
  const options = [...new Set(['', ...ids, value])].map((id): [string, string] => [id, id || 'Any host']);
  return <FilterSelect label="Host" value={value} options={options} onChange={onChange} />;
}
