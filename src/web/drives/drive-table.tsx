import type { Drive } from '../../domain/drive/drive.ts';
import { onHost } from '../hosts/hosts.ts';
import { useIsAdmin, useNow } from '../lib/live.ts';
import { useQuery } from '../lib/router.ts';
import { DriveRow } from './drive-row.tsx';
import { isSelectable, type Selection } from './selection.tsx';
import { inDeviceOrder } from './standing.ts';
import './drive-table.css';

interface Props {
  drives: Drive[];
  /** Where there is a table for each host. */
  hostId?: string;
  selection: Selection;
  ends: Map<string, number>;
}

export function DriveTable({ drives, hostId, selection, ends }: Props) {
  const admin = useIsAdmin();
  const now = useNow();
  const inDrawer = useQuery('drive');
  const selectable = drives.filter(isSelectable);
  const selected = selectable.filter(selection.has).length;
  return (
    <table class="table drive-table" aria-label={onHost('Drives', hostId)}>
      <thead>
        <tr>
          {admin && (
            <td class="cell-select">
              <label>
                <input
                  type="checkbox"
                  disabled={selectable.length === 0}
                  checked={selected > 0 && selected === selectable.length}
                  indeterminate={selected > 0 && selected < selectable.length}
                  onChange={({ currentTarget }) => selection.set(selectable, currentTarget.checked)}
                />
                <span>{onHost('Select all', hostId)}</span>
              </label>
            </td>
          )}
          <th class="cell-drive">Drive</th>
          <th class="cell-serial">Serial and location</th>
          <th class="cell-size cell-extra">Size</th>
          <th class="cell-reading cell-temperature">Temp</th>
          <th class="cell-reading">Health</th>
          <th class="cell-reading cell-extra">Short test</th>
          <th class="cell-reading cell-extra">Long test</th>
          <th>Burn-in</th>
          {admin && <th class="cell-actions">Actions</th>}
        </tr>
      </thead>
      <tbody>
        {inDeviceOrder(drives).map((drive) => (
          <DriveRow
            key={drive.id}
            drive={drive}
            selected={selection.has(drive)}
            onSelect={selection.set}
            endsAt={drive.job?.state === 'queued' ? ends.get(drive.id) : undefined}
            admin={admin}
            current={drive.id === inDrawer}
            now={now}
          />
        ))}
      </tbody>
    </table>
  );
}
