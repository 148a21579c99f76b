import type { Drive } from '../../domain/drive/drive.ts';
import { formatBytes } from '../../domain/format.ts';
import { showDrive } from '../drawer/drawer-address.ts';
import { useIsAdmin, useNow } from '../lib/live.ts';
import { Icon } from '../ui/icon.tsx';
import { BurnInCell } from './burn-in-cell.tsx';
import { DriveActions } from './drive-actions.tsx';
import { LocationInput } from './location.tsx';
import { Health, SelfTest, Temperature } from './readings.tsx';
import { isSelectable, type Selection } from './selection.tsx';
import { nameOf, placeOf, standingOf } from './standing.ts';
import './drive-table.css';

interface RowProps {
  drive: Drive;
  selection: Selection;
  endsAt: number | undefined;
  admin: boolean;
  now: number;
}

function DriveRow({ drive, selection, endsAt, admin, now }: RowProps) {
  function openFromRow({ target }: MouseEvent) {
    const onControl = target instanceof Element && target.closest('a, button, input, .cell-select');
    if (!onControl && !getSelection()?.toString()) showDrive(drive.id);
  }
  return (
    <tr data-standing={standingOf(drive)} onClick={openFromRow}>
      {admin && (
        <td class="cell-select">
          {isSelectable(drive) ? (
            <input
              type="checkbox"
              aria-label={`Select ${nameOf(drive)}`}
              checked={selection.has(drive)}
              onChange={({ currentTarget }) => selection.set([drive], currentTarget.checked)}
            />
          ) : (
            drive.present && <Icon name="lock" />
          )}
        </td>
      )}
      <th scope="row" class="cell-drive">
        <button type="button" class="text-button" aria-haspopup="dialog" onClick={() => showDrive(drive.id)}>
          <strong>{drive.devname}</strong> <span class="muted small">{drive.model}</span>
        </button>
      </th>
      <td class="cell-serial">
        <span class="mono">{drive.serial ? nameOf(drive) : 'No serial'}</span>
        {admin ? <LocationInput drive={drive} /> : <p class="muted small">{placeOf(drive)}</p>}
      </td>
      <td class="cell-reading figures nowrap" data-label="Size">
        {formatBytes(drive.size_bytes)}
      </td>
      <td class="cell-reading" data-label="Temp">
        <Temperature drive={drive} />
      </td>
      <td class="cell-reading" data-label="Health">
        <Health drive={drive} />
      </td>
      <td class="cell-reading" data-label="Short">
        <SelfTest test={drive.short_test} />
      </td>
      <td class="cell-reading" data-label="Long">
        <SelfTest test={drive.long_test} />
      </td>
      <td class="cell-burn-in">
        <BurnInCell drive={drive} endsAt={endsAt} now={now} />
      </td>
      {admin && (
        <td class="cell-actions">
          <DriveActions drive={drive} />
        </td>
      )}
    </tr>
  );
}

interface Props {
  drives: Drive[];
  selection: Selection;
  ends: Map<string, number>;
}

export function DriveTable({ drives, selection, ends }: Props) {
  const admin = useIsAdmin();
  const now = useNow();
  const selectable = drives.filter(isSelectable);
  const selected = selectable.filter(selection.has).length;
  return (
    <table class="table drive-table" aria-label="Drives">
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
                <span>Select all</span>
              </label>
            </td>
          )}
          <th class="cell-drive">Drive</th>
          <th class="cell-serial">Serial and location</th>
          <th class="cell-size">Size</th>
          <th class="cell-reading">Temp</th>
          <th class="cell-reading">Health</th>
          <th class="cell-reading">Short</th>
          <th class="cell-reading">Long</th>
          <th>Burn-in</th>
          {admin && <th class="cell-actions">Actions</th>}
        </tr>
      </thead>
      <tbody>
        {drives.map((drive) => (
          <DriveRow
            key={drive.id}
            drive={drive}
            selection={selection}
            endsAt={ends.get(drive.id)}
            admin={admin}
            now={now}
          />
        ))}
      </tbody>
    </table>
  );
}
