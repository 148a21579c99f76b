import type { LocateReply } from '../../api/schemas/drive.ts';
import type { Drive } from '../../domain/drive/drive.ts';
import { drivePath } from '../lib/api.ts';
import { useIsAdmin } from '../lib/live.ts';
import { act } from '../lib/operator.ts';
import { useAction } from '../lib/use-action.ts';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/status.tsx';

/** For a `cluster`. The app doesn't know whether a light is on, so both buttons are always there. */
export function Locate({ drive }: { drive: Drive }) {
  const admin = useIsAdmin();
  const light = useAction((on: boolean) => act<LocateReply>(`${drivePath(drive.id)}/locate`, { on }));
  if (!admin) return null;
  return (
    <>
      <div class="cluster">
        <span role="status" class="muted small">
          {light.result && `The bay's light is ${light.result.on ? 'on' : 'off'}.`}
        </span>
        <Button look="quiet" compact icon="light" busy={light.busy} onClick={() => light.run(true)}>
          Locate
        </Button>
        <Button look="quiet" compact busy={light.busy} onClick={() => light.run(false)}>
          Light off
        </Button>
      </div>
      <ErrorNotice error={light.error} />
    </>
  );
}
