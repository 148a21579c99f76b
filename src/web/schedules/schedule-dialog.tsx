import { useEffect, useRef, useState } from 'preact/hooks';
import type { Schedule, ScheduleOrder } from '../../domain/job/schedule.ts';
import { fieldError } from '../lib/api.ts';
import { act } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Choice, submitting, TextField } from '../ui/field.tsx';
import { ErrorNotice } from '../ui/status.tsx';
import { DriveChoice } from './drive-choice.tsx';

const FRESH: ScheduleOrder = { type: 'short', cron: '0 4 * * 1', drive_ids: null };
const CRON_HINT =
  "Minute, hour, day of the month, month and day of the week, in the app's time zone. 0 4 * * 1 is Mondays at 04:00.";
const NO_DRIVES = 'Choose at least one drive.';

interface Props {
  /** Without one, it adds one. */
  schedule?: Schedule;
  onSaved: () => void;
  onClose: () => void;
}

export function ScheduleDialog({ schedule, onSaved, onClose }: Props) {
  const form = useRef<HTMLFormElement>(null);
  const [{ type, cron, drive_ids }, setOrder] = useState<ScheduleOrder>(schedule ?? FRESH);
  // The API takes an empty list for every drive, which is not what it looks like here.
  const noDrives = drive_ids?.length === 0;
  const save = useAction(async () => {
    if (noDrives) return;
    const body = { type, cron, drive_ids };
    await (schedule ? act(`schedules/${schedule.id}`, body, 'PATCH') : act('schedules', body));
    onSaved();
    onClose();
  });
  const change = (changes: Partial<ScheduleOrder>) => setOrder((order) => ({ ...order, ...changes }));
  const cronError = fieldError(save.error, 'cron');
  const drivesError = fieldError(save.error, 'drive_ids');
  useEffect(() => form.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus(), [save.error]);

  return (
    <Dialog title={schedule ? 'Edit the schedule' : 'Add a schedule'} onClose={onClose}>
      <form ref={form} onSubmit={submitting(save.run)}>
        <div class="dialog-body stack">
          <Choice
            legend="Self-test"
            value={type}
            onChange={(chosen) => change({ type: chosen })}
            options={[
              { value: 'short', label: 'Short', text: 'A check of a few minutes.' },
              { value: 'long', label: 'Long', text: "Reads the whole drive, for hours. A pool's drives take turns." },
            ]}
          />
          <TextField
            label="When, as a cron line"
            hint={CRON_HINT}
            mono
            value={cron}
            error={cronError && `This line can't be used: ${cronError}`}
            onInput={(line) => change({ cron: line })}
          />
          {!cronError && !drivesError && <ErrorNotice error={save.error} />}
          <DriveChoice
            ids={drive_ids}
            error={noDrives ? NO_DRIVES : drivesError}
            onChange={(ids) => change({ drive_ids: ids })}
          />
        </div>
        <div class="dialog-foot">
          <Button onClick={onClose}>Not now</Button>
          <Button submit look="primary" disabled={noDrives} busy={save.busy}>
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}
