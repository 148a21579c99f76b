import type { Drive } from '../../domain/drive/drive.ts';
import { READ_ONLY_PASS, type Tone } from '../lib/labels.ts';
import { useIsAdmin, useLive, useNow } from '../lib/live.ts';
import { setQuery } from '../lib/router.ts';
import { Button } from '../ui/button.tsx';
import { cancelAll } from './actions.tsx';
import { inPageOrder } from './host-groups.ts';
import { isRemoved, openBurnIn, type Standing, standingOf } from './standing.ts';

const CHIPS: { standing: Standing | 'removed' | ''; label: string; tone: Tone; onlyIfAny?: true }[] = [
  { standing: '', label: 'All', tone: 'neutral' },
  { standing: 'running', label: 'Under way', tone: 'busy' },
  { standing: 'failed', label: 'Failed', tone: 'bad' },
  { standing: 'unknown', label: 'No verdict', tone: 'warn', onlyIfAny: true },
  { standing: 'passed', label: 'Passed', tone: 'good' },
  { standing: 'read_only', ...READ_ONLY_PASS, onlyIfAny: true },
  { standing: 'idle', label: 'Idle', tone: 'neutral' },
  { standing: 'removed', label: 'Removed', tone: 'neutral', onlyIfAny: true },
];

export const withStanding = (drives: Drive[], standing: string, now: number): Drive[] =>
  drives.filter((drive) =>
    isRemoved(drive, now) ? standing === 'removed' : standing === '' || standingOf(drive) === standing,
  );

export function Toolbar({ drives, shown, search }: { drives: Drive[]; shown: string; search: string }) {
  const admin = useIsAdmin();
  const { hosts } = useLive().status;
  const now = useNow();
  const cancel = () =>
    cancelAll(
      inPageOrder(drives, hosts).flatMap((drive) => openBurnIn(drive) ?? []),
      hosts.length > 1,
    );
  return (
    <div class="cluster spread">
      <fieldset class="cluster chips" aria-label="Filter">
        {CHIPS.map(({ standing, label, tone, onlyIfAny }) => {
          const count = withStanding(drives, standing, now).length;
          if (onlyIfAny && count === 0 && shown !== standing) return null;
          return (
            <button
              key={standing}
              type="button"
              class="chip"
              data-tone={count > 0 ? tone : 'neutral'}
              aria-pressed={shown === standing}
              onClick={() => setQuery({ show: standing })}
            >
              {label} <strong class="toned figures">{count}</strong>
            </button>
          );
        })}
      </fieldset>
      <div class="filters drive-search">
        <input
          type="search"
          class="input"
          aria-label="Search drives"
          placeholder="Search drives"
          value={search}
          onInput={({ currentTarget }) => setQuery({ q: currentTarget.value })}
        />
        {admin && drives.some(openBurnIn) && <Button onClick={cancel}>Cancel all</Button>}
      </div>
    </div>
  );
}
