import { useCallback, useState } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { counted } from '../../domain/format.ts';
import { useLive } from '../lib/live.ts';
import { planBurnIn } from '../start/start-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { cancelJobs, resetDrives } from './actions.tsx';
import { inPageOrder } from './host-groups.ts';
import { canBurnIn, canRead, canReset, openJob } from './standing.ts';

export const isSelectable = (drive: Drive): boolean =>
  !drive.rescue_job && (canRead(drive) || canReset(drive) || openJob(drive) !== null);

export function useSelection() {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  // Always the same function, so that it gives no row a cause to render again.
  const set = useCallback((drives: Drive[], selected: boolean) => {
    setIds((old) => {
      const next = new Set(old);
      for (const { id } of drives) next[selected ? 'add' : 'delete'](id);
      return next;
    });
  }, []);
  return { has: (drive: Drive) => ids.has(drive.id) && isSelectable(drive), clear: () => setIds(new Set()), set };
}
export type Selection = ReturnType<typeof useSelection>;

interface Props {
  drives: Drive[];
  /** Those that the filter and the search leave. */
  visible: Drive[];
  selection: Selection;
}

/** Each button acts on those of the selected drives that it suits, and says how many they are. */
export function SelectionBar({ drives, visible, selection }: Props) {
  const { hosts } = useLive().status;
  const selected = inPageOrder(drives.filter(selection.has), hosts);
  if (selected.length === 0) return null;
  const startable = selected.filter(canBurnIn);
  const readable = selected.filter(canRead);
  const resettable = selected.filter(canReset);
  const jobs = selected.flatMap((drive) => openJob(drive) ?? []);
  const selectable = visible.filter(isSelectable);
  return (
    <section class="selection-bar cluster" aria-label="Selected drives">
      <strong class="figures">{selected.length} selected</strong>
      {hosts.length > 1 && !selectable.every(selection.has) && (
        <Button look="quiet" onClick={() => selection.set(selectable, true)}>
          Select all {selectable.length}
        </Button>
      )}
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
