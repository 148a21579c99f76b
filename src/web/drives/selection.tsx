import { useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import { planBurnIn } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { cancelJobs, resetDrives } from './actions.tsx';
import { canBurnIn, canRead, canReset, openJob } from './standing.ts';

export const isSelectable = (drive: Drive): boolean => canRead(drive) || canReset(drive) || openJob(drive) !== null;

export function useSelection() {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  return {
    has: (drive: Drive) => ids.has(drive.id) && isSelectable(drive),
    clear: () => setIds(new Set()),
    set(drives: Drive[], selected: boolean) {
      const changed = drives.map(({ id }) => id);
      setIds((old) => new Set(selected ? [...old, ...changed] : [...old].filter((id) => !changed.includes(id))));
    },
  };
}
export type Selection = ReturnType<typeof useSelection>;

/** Each button acts on those of the selected drives that it suits, and says how many they are. */
export function SelectionBar({ drives, selection }: { drives: Drive[]; selection: Selection }) {
  const selected = drives.filter(selection.has);
  if (selected.length === 0) return null;
  const startable = selected.filter(canBurnIn);
  const readable = selected.filter(canRead);
  const resettable = selected.filter(canReset);
  const jobs = selected.flatMap((drive) => openJob(drive) ?? []);
  return (
    <section class="selection-bar cluster" aria-label="Selected drives">
      <strong class="figures">{selected.length} selected</strong>
      {startable.length > 0 && (
        <Button look="primary" onClick={() => planBurnIn(startable, selection.clear)}>
          Burn in {counted(startable.length, 'drive')}
        </Button>
      )}
      {readable.length > startable.length && (
        <Button onClick={() => planBurnIn(readable, selection.clear)}>
          Test {counted(readable.length, 'drive')} read-only
        </Button>
      )}
      {jobs.length > 0 && <Button onClick={() => cancelJobs(jobs)}>Cancel {jobs.length}</Button>}
      {resettable.length > 0 && <Button onClick={() => resetDrives(resettable)}>Reset {resettable.length}</Button>}
      <Button look="quiet" icon="cross" label="Clear the selection" onClick={selection.clear} />
    </section>
  );
}
