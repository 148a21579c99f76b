import { useEffect, useRef } from 'preact/hooks';
import type { Drive } from '../../domain/drive/drive.ts';
import { formatBytes } from '../../domain/format.ts';
import { showDrive } from '../lib/addresses.ts';
import { memo } from '../lib/memo.ts';
import { Icon } from '../ui/icon.tsx';
import { BurnInCell } from './burn-in-cell.tsx';
import { DriveActions } from './drive-actions.tsx';
import { LocationInput } from './location.tsx';
import { Health, SelfTest, Staleness, Temperature } from './readings.tsx';
import { isSelectable, type Selection } from './selection.tsx';
import { nameOf, placeOf, standingOf } from './standing.ts';

interface Props {
  drive: Drive;
  selected: boolean;
  /** The drawer shows it. */
  current: boolean;
  onSelect: Selection['set'];
  endsAt: number | undefined;
  admin: boolean;
  now: number;
}

function Row({ drive, selected, current, onSelect, endsAt, admin, now }: Props) {
  const row = useRef<HTMLTableRowElement>(null);
  // The drawer narrows the page, which can push the row out of sight.
  useEffect(() => {
    if (current) row.current?.scrollIntoView({ block: 'nearest' });
  }, [current]);
  function openFromRow({ target }: MouseEvent) {
    const onControl = target instanceof Element && target.closest('a, button, input, .cell-select');
    if (!onControl && !getSelection()?.toString()) showDrive(drive.id);
  }
  return (
    <tr
      ref={row}
      aria-current={current || undefined}
      data-standing={standingOf(drive)}
      data-stale={drive.stale || undefined}
      onClick={openFromRow}
    >
      {admin && (
        <td class="cell-select">
          {isSelectable(drive) ? (
            <input
              type="checkbox"
              aria-label={`Select ${nameOf(drive)}`}
              checked={selected}
              onChange={({ currentTarget }) => onSelect([drive], currentTarget.checked)}
            />
          ) : (
            drive.present && <Icon name="lock" />
          )}
        </td>
      )}
      <th scope="row" class="cell-drive">
        <button type="button" class="text-button" aria-haspopup="dialog" onClick={() => showDrive(drive.id)}>
          <strong>{drive.devname}</strong> <Staleness drive={drive} />{' '}
          <span class="drive-model muted small">{drive.model}</span>
        </button>
      </th>
      <td class="cell-serial">
        <span class="mono">{drive.serial ? nameOf(drive) : 'No serial'}</span>
        {admin ? <LocationInput drive={drive} /> : <p class="muted small">{placeOf(drive)}</p>}
      </td>
      <td class="cell-reading cell-extra figures nowrap" data-label="Size">
        {formatBytes(drive.size_bytes)}
      </td>
      <td class="cell-reading cell-temperature" data-label="Temp">
        <Temperature drive={drive} />
      </td>
      <td class="cell-reading" data-label="Health">
        <Health drive={drive} />
      </td>
      <td class="cell-reading cell-extra" data-label="Short test">
        <SelfTest drive={drive} type="short" />
      </td>
      <td class="cell-reading cell-extra" data-label="Long test">
        <SelfTest drive={drive} type="long" />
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

// Times are shown to the minute, so the clock alone is seldom a cause to render hundreds of rows.
const SLACK_MS = 30_000;
const aboutTheSame = (shown = 0, next = 0) => Math.abs(next - shown) < SLACK_MS;

export const DriveRow = memo(Row, { now: aboutTheSame, endsAt: aboutTheSame });
